// The taggers' inner loops. _sequence.pyi documents the interface.
#include "arrays.hpp"

NB_MODULE(_sequence, module) {
    using namespace sequence;
    nb::class_<Lattice>(module, "Lattice").def(nb::init<Ints, Ints, Ints, Ints, Floats>());
    bind_chain(module);
    bind_sampler(module);
    bind_scoring(module);
    bind_rules(module);
}
