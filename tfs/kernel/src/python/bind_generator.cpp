// Python's view of the generator. tfs/kernel/_native.pyi documents it.
#include "generation/generator.hpp"
#include "python/bind_search.hpp"
#include "python/held_graph.hpp"

namespace tfs {
namespace {

using HeldGenerator = HeldSearch<Generator>;

Type find_predicate(const Kernel& kernel, const TypeOrString& predicate) {
    auto* text = std::get_if<std::string>(&predicate);
    return text ? kernel.types.find_literal(*text) : std::get<Type>(predicate);
}

Outcome look_up_meaning(HeldGenerator& self, const HeldGraph& held,
                        const std::vector<std::vector<TypeOrString>>& predicates,
                        const std::vector<std::vector<Word>>& generics,
                        const std::vector<std::pair<Word, std::optional<Held>>>& triggered,
                        std::size_t edges, double seconds, std::size_t bytes) {
    const Graph& graph = held.of(self.kernel);
    std::size_t size = graph.predications.size();
    require(size <= kMaxPredications && predicates.size() == size && generics.size() == size,
            "one list for each predication");
    std::vector<std::vector<Type>> related(size);
    for (std::size_t at = 0; at < size; ++at) {
        std::set<Type> types;
        for (const TypeOrString& predicate : predicates[at])
            types.insert(find_predicate(*self.kernel, predicate));
        types.erase(kNone);
        related[at].assign(types.begin(), types.end());
    }
    std::vector<std::pair<Word, Structure>> triggers;
    for (auto& [entry, constraint] : triggered) {
        require(entry < self.kernel->instance_count() &&
                    (!constraint || constraint->kernel == self.kernel),
                "a trigger of another grammar");
        triggers.emplace_back(entry, constraint ? constraint->structure() : Structure{});
    }
    return self.search.look_up(graph, related, generics, triggers, {edges, seconds, bytes});
}

}  // namespace

void bind_generator(nb::module_& module) {
    module.attr("MAX_PREDICATIONS") = kMaxPredications;
    nb::class_<GeneratorSetup>(module, "GeneratorSetup")
        .def(nb::init<>())
        .def("set_meanings", [](GeneratorSetup& setup,
                                const nb::bytes& meanings) { setup.meanings = to_words(meanings); })
        .TFS_FIELD(GeneratorSetup, entry_rels)
        .TFS_FIELD(GeneratorSetup, rule_rels)
        .TFS_FIELD(GeneratorSetup, entry_constant)
        .TFS_FIELD(GeneratorSetup, signs)
        .TFS_FIELD(GeneratorSetup, cut_from_results)
        .TFS_FIELD(GeneratorSetup, filters_inaccessible);
    nb::class_<Account>(module, "Account")
        .def_ro("assigned", &Account::assigned)
        .def_ro("fitted", &Account::fitted)
        .def_ro("refusals", &Account::refusals)
        .def_ro("left_by_largest", &Account::left_by_largest)
        .def_ro("complete", &Account::complete)
        .def_ro("looping_rules", &Account::looping_rules);
    bind_search<Generator>(module, "Generator")
        .def("__init__",
             [](HeldGenerator* self, Kernel& kernel, const ParserSetup& setup,
                const GeneratorSetup& own, Matcher matcher) {
                 require(setup.mrs.has_value(), "a generator needs semantics");
                 new (self) HeldGenerator{kernel.shared_from_this(),
                                          {kernel, setup, own, std::move(matcher)}};
             })
        .def("uses",
             [](const HeldGenerator& self, const TypeOrString& predicate) {
                 int uses = self.search.index.uses(find_predicate(*self.kernel, predicate));
                 return std::pair<bool, bool>(uses & SemanticIndex::kIndexed,
                                              uses & SemanticIndex::kBesideConstant);
             })
        .def("empty_signs", [](const HeldGenerator& self) { return self.search.index.empty; })
        .def("look_up", look_up_meaning)
        .def(
            "spell",
            [](HeldGenerator& self, const std::vector<Word>& edges, const HeldModel* held) {
                for (Word edge : edges)
                    require(edge < self.search.sentence.edges.size(), "no such edge");
                return self.search.spell(edges, held ? held->model.get() : nullptr);
            },
            nb::arg(), nb::arg().none())
        .def("account", [](HeldGenerator& self) { return self.search.account(); });
}

}  // namespace tfs
