// An MRS that Python holds between stages.
#pragma once

#include "python/bindings.hpp"
#include "semantics/graph.hpp"

namespace tfs {

struct HeldGraph {
    std::shared_ptr<Kernel> kernel;
    std::shared_ptr<char> literals_in_use;
    Graph graph;

    HeldGraph(std::shared_ptr<Kernel> owner, Graph held)
        : kernel(std::move(owner)),
          literals_in_use(kernel->transient_literals_in_use),
          graph(std::move(held)) {}

    const Graph& of(const std::shared_ptr<Kernel>& user) const {
        require(user == kernel, "an MRS of another grammar");
        return graph;
    }
};

}  // namespace tfs
