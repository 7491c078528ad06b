// The chart of the treebank parsers. _pcfg.pyi documents the interface.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "best.hpp"
#include "chart.hpp"
#include "refinement.hpp"

namespace nb = nanobind;
using namespace pcfg;

namespace {

using Table = nb::ndarray<const int32_t, nb::shape<-1, 3>, nb::c_contig, nb::device::cpu>;
using Weights = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

std::vector<Rule> rules_of(const Table& table, const Weights& weights) {
    require(table.shape(0) == weights.shape(0), "each rule needs a weight");
    std::vector<Rule> rules;
    for (size_t row = 0; row < table.shape(0); ++row)
        rules.push_back({table(row, 0), table(row, 1), table(row, 2), weights(row)});
    return rules;
}

void honour_interrupt() {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

std::vector<Scored> best(const Forest& forest, int count) {
    std::vector<Scored> found;
    if (forest.nodes.empty()) return found;
    BestFirst search(forest);
    for (int rank = 0; rank < count && search.has(0, rank); ++rank) {
        honour_interrupt();
        found.push_back({search.weight(0, rank), {}});
        search.write(0, rank, found.back().second);
    }
    return found;
}

}  // namespace

NB_MODULE(_pcfg, module) {
    nb::class_<Forest>(module, "Forest").def_ro("total", &Forest::total).def("best", &best);
    nb::class_<ChartGrammar>(module, "ChartGrammar")
        .def("__init__",
             [](ChartGrammar* self, int symbols, const Table& rules, const Weights& weights) {
                 new (self) ChartGrammar(symbols, rules_of(rules, weights));
             })
        .def("parse", [](const ChartGrammar& self, const Words& words, double threshold) {
            return self.parse(words, threshold, honour_interrupt);
        });
    nb::class_<Refinement>(module, "Refinement")
        .def("__init__",
             [](Refinement* self, std::vector<int> coarser, const Table& rules,
                const Weights& weights, const Table& coarse_rules, const Weights& coarse_weights) {
                 new (self) Refinement(std::move(coarser), rules_of(rules, weights),
                                       rules_of(coarse_rules, coarse_weights));
             })
        .def("refine", &Refinement::refine)
        .def("most_probable", &Refinement::most_probable);
}
