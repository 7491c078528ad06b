// Index accessibility filtering (Carroll and Oepen 2005): a phrase that has closed off a variable
// is useless while a predication outside it still needs that variable.
#pragma once

#include "generation/lookup.hpp"
#include "unification/table.hpp"

namespace tfs {

// Variables past these are never held against a phrase.
using Variables = std::bitset<256>;

class Accessibility {
public:
    Accessibility(Grammar& grammar, Feature skolem) : grammar_(grammar), skolem_(skolem) {}

    void begin(const Graph& graph, const Graphs& graphs) {
        numbers_ = {};
        users_.assign(std::min(graph.variables.size(), Variables().size()), {});
        for (Word at = 0; at < users_.size(); ++at) numbers_.put(grammar_.types.skolem(at), at);
        for (Word user = 0; user < graph.predications.size(); ++user)
            for (auto [role, value] : graphs.roles(graph, graph.predications[user]))
                for (Word at = 0; at < users_.size(); ++at)
                    if (graph.variables[at] == value) users_[at].set(user);
    }

    Variables within(Structure structure) {
        Variables found;
        for (Word at = 0; at < structure.size; at = grammar_.shapes.next_node(structure, at)) {
            const Word* node = structure.words + at;
            if (Word arc = skolem_arc(node[1]); arc != kNone)
                if (const Word* number = numbers_.find(*child(node, arc))) found.set(*number);
        }
        return found;
    }

    bool strands_a_predication(const Variables& lost, const Coverage& covered) const {
        if (lost.none()) return false;
        for (Word at = 0; at < users_.size(); ++at)
            if (lost[at] && (users_[at] & ~covered).any()) return true;
        return false;
    }

private:
    static constexpr Word kUnknown = kNone - 1;

    Word skolem_arc(Shape shape) {
        if (shape >= arcs_.size()) arcs_.resize(shape + 1, kUnknown);
        if (arcs_[shape] == kUnknown) arcs_[shape] = grammar_.shapes.find(shape, skolem_);
        return arcs_[shape];
    }

    Grammar& grammar_;
    Feature skolem_;
    std::vector<Word> arcs_;       // by shape
    Table<Word> numbers_;          // of the variables, by their skolem strings
    std::vector<Coverage> users_;  // by variable
};

}  // namespace tfs
