// Python's view of MRS rewriting. tfs/kernel/_native.pyi documents it.
#include "python/held_graph.hpp"
#include "transfer/rewriter.hpp"

namespace tfs {
namespace {

struct HeldRewriter {
    std::shared_ptr<Kernel> kernel;
    Rewriter rewriter;
};

using Bounds = std::tuple<std::size_t, double, std::size_t>;

Limits to_limits(Bounds bounds) { return {SIZE_MAX, std::get<1>(bounds), std::get<2>(bounds)}; }

}  // namespace

void bind_rewriter(nb::module_& module) {
    module.attr("MAX_APPLICATIONS") = kMaxApplications;
    nb::enum_<Routes>(module, "Routes")
        .TFS_VALUE(Routes, first)
        .TFS_VALUE(Routes, optional)
        .TFS_VALUE(Routes, all);
    nb::class_<HeldGraph>(module, "Graph").def("predicates", [](const HeldGraph& self) {
        std::vector<std::string> names;
        for (auto& predication : self.graph.predications)
            names.push_back(self.kernel->types.text(predication.name));
        return names;
    });
    nb::class_<HeldRewriter>(module, "Rewriter")
        .def("__init__",
             [](HeldRewriter* self, Kernel& kernel, const MrsSetup& setup, Feature first,
                Feature rest, const std::vector<Word>& rules, bool bridges_qeqs,
                std::function<SortFacts(const std::string&)> describe_sort, NameMatcher by_name) {
                 for (Word rule : rules)
                     require(rule < kernel.instance_count(), "no such instance");
                 new (self) HeldRewriter{kernel.shared_from_this(),
                                         {kernel,
                                          setup,
                                          {first, rest},
                                          rules,
                                          bridges_qeqs,
                                          std::move(describe_sort),
                                          std::move(by_name)}};
             })
        .def("wanted_predicates",
             [](const HeldRewriter& self) { return self.rewriter.wanted_predicates(); })
        .def("build",
             [](HeldRewriter& self, const Incoming::Mrs& mrs,
                const std::vector<TypeOrString>& predicates) -> std::variant<HeldGraph, Misfit> {
                 self.kernel->begin_item();
                 auto built = self.rewriter.graphs.build(mrs, predicates);
                 if (auto* misfit = std::get_if<Misfit>(&built)) return *misfit;
                 return HeldGraph(self.kernel, std::move(std::get<Graph>(built)));
             })
        .def("read",
             [](HeldRewriter& self, const Held& sign, Type top_sort, bool afresh) {
                 require(sign.kernel == self.kernel && top_sort < self.kernel->types.count(),
                         "a sign of another grammar");
                 return HeldGraph(self.kernel,
                                  self.rewriter.graphs.read(sign.structure(), top_sort, afresh));
             })
        .def("list",
             [](HeldRewriter& self, const HeldGraph& held) {
                 return self.rewriter.graphs.list(held.of(self.kernel));
             })
        .def("skolemised",
             [](HeldRewriter& self, const HeldGraph& held) {
                 return HeldGraph(self.kernel,
                                  self.rewriter.graphs.skolemised(held.of(self.kernel)));
             })
        .def("rewrite",
             [](HeldRewriter& self, const HeldGraph& held, Routes routes, Bounds bounds) {
                 Rewriting done = self.rewriter.rewrite(held.of(self.kernel), routes,
                                                        to_limits(bounds), std::get<0>(bounds));
                 std::vector<HeldGraph> results;
                 for (Graph& graph : done.results)
                     results.emplace_back(self.kernel, std::move(graph));
                 return std::tuple(std::move(results), done.applied, done.limit, done.rule);
             })
        .def("triggers", [](HeldRewriter& self, const HeldGraph& held, Bounds bounds) {
            std::vector<std::tuple<Word, std::string, std::optional<Held>>> found;
            Rewriting done = self.rewriter.find_triggers(
                held.of(self.kernel), to_limits(bounds),
                [&](Word rule, const std::string& entry, Structure constraint) {
                    if (found.size() >= std::get<0>(bounds)) throw LimitReached{Limit::readings};
                    found.emplace_back(rule, entry,
                                       constraint ? std::optional(Held(self.kernel, constraint,
                                                                       held.literals_in_use))
                                                  : std::nullopt);
                });
            return std::tuple(std::move(found), done.limit, done.rule);
        });
}

}  // namespace tfs
