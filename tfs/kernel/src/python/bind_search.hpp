// What Python can ask of a parser and of a generator alike.
#pragma once

#include "chart/search.hpp"
#include "python/bindings.hpp"

namespace tfs {

struct HeldModel {
    std::shared_ptr<const Model> model;
};

template <typename Kind>
struct HeldSearch {
    std::shared_ptr<Kernel> kernel;
    Kind search;

    const Edge& edge(Word number) const { return search.sentence.edges.at(number); }
    std::string text(Type literal) const {
        return literal == kNone ? "" : kernel->types.text(literal);
    }
};

template <typename Kind>
nb::class_<HeldSearch<Kind>> bind_search(nb::module_& module, const char* name) {
    using Self = HeldSearch<Kind>;
    return nb::class_<Self>(module, name)
        .def("list_all", [](Self& self) { return self.search.list_all(); })
        .def("list_best",
             [](Self& self, const HeldModel& held) { return self.search.list_best(held.model); })
        .def(
            "read",
            [](Self& self, std::size_t count, const HeldModel* held, bool with_mrs) {
                return self.search.read(count, held ? held->model.get() : nullptr, with_mrs);
            },
            nb::arg(), nb::arg().none(), nb::arg())
        .def("number_derivations", [](Self& self) { self.search.number_derivations(); })
        .def("edge_count", [](const Self& self) { return self.search.sentence.edges.size(); })
        .def("edge",
             [](const Self& self, Word number) {
                 const Edge& edge = self.edge(number);
                 return std::tuple(edge.stage, edge.instance, edge.start, edge.end,
                                   std::vector<Word>(edge.daughters, edge.daughters + edge.arity),
                                   self.text(edge.surface));
             })
        .def("structure", [](const Self& self, Word number) {
            return Held(self.kernel, self.edge(number).structure,
                        self.kernel->transient_literals_in_use);
        });
}

}  // namespace tfs
