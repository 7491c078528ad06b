// A forest's derivations, best first and on demand (Huang and Chiang 2005, algorithm 3).
#pragma once

#include <algorithm>

#include "forest.hpp"

namespace pcfg {

// A weight, and a tree as `BestFirst::write` gives it.
using Scored = std::pair<double, std::vector<std::pair<int, int>>>;

class BestFirst {
public:
    // An edge, and the ranks of the derivations of its daughters.
    struct Derivation {
        double weight;
        int edge, left, right;
        bool operator<(const Derivation& other) const {
            return std::tie(weight, other.edge, other.left, other.right) <
                   std::tie(other.weight, edge, left, right);
        }
    };

    explicit BestFirst(const Forest& forest) : forest_(forest), states_(forest.nodes.size()) {
        for (auto node = forest.top_down.rbegin(); node != forest.top_down.rend(); ++node) {
            const Node& phrase = forest.nodes[*node];
            for (int edge = phrase.first_edge; edge < phrase.last_edge; ++edge)
                propose(*node, edge, 0, 0);
            take(states_[*node]);
        }
    }

    // Whether the node has a derivation of this rank, counted from 0.
    bool has(int node, int rank) {
        if (node == kNone) return rank == 0;
        State& state = states_[node];
        while (static_cast<int>(state.found.size()) <= rank && !state.is_spent) {
            // Each pair of ranks has just one predecessor, so none is proposed twice.
            const Derivation last = state.found.back();
            if (last.right == 0) propose(node, last.edge, last.left + 1, 0);
            propose(node, last.edge, last.left, last.right + 1);
            take(state);
        }
        return rank < static_cast<int>(state.found.size());
    }

    const Derivation& derivation(int node, int rank) const { return states_[node].found[rank]; }

    double weight(int node, int rank) const {
        return node == kNone ? 1 : states_[node].found[rank].weight;
    }

    // Each node's symbol and number of daughters, mothers first.
    void write(int node, int rank, std::vector<std::pair<int, int>>& out) const {
        if (node == kNone) return;
        const Derivation& derivation = states_[node].found[rank];
        const Edge& edge = forest_.edges[derivation.edge];
        out.emplace_back(forest_.nodes[node].symbol, (edge.left != kNone) + (edge.right != kNone));
        write(edge.left, derivation.left, out);
        write(edge.right, derivation.right, out);
    }

private:
    struct State {
        std::vector<Derivation> found, heap;
        bool is_spent = false;
    };

    void propose(int node, int number, int left, int right) {
        const Edge& edge = forest_.edges[number];
        if (!has(edge.left, left) || !has(edge.right, right)) return;
        auto& heap = states_[node].heap;
        heap.push_back(
            {edge.weight * weight(edge.left, left) * weight(edge.right, right), number, left, right});
        std::push_heap(heap.begin(), heap.end());
    }

    static void take(State& state) {
        state.is_spent = state.heap.empty();
        if (state.is_spent) return;
        std::pop_heap(state.heap.begin(), state.heap.end());
        state.found.push_back(state.heap.back());
        state.heap.pop_back();
    }

    const Forest& forest_;
    std::vector<State> states_;
};

}  // namespace pcfg
