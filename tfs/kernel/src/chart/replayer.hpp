// Builds one given derivation over a sentence's words, with no chart.
#pragma once

#include "chart/builder.hpp"
#include "sentence/lattice.hpp"

namespace tfs {

// Each node's instance and number of daughters, mothers first.
using Outline = std::vector<std::pair<Word, Word>>;

class Replayer {
public:
    Replayer(const Outline& outline, const Lattice& words, Builder& builder, Sentence& sentence)
        : outline_(outline), words_(words), builder_(builder), sentence_(sentence) {}

    // There may be several, since different tokens can give the same word.
    std::vector<Word> spanning_edges() {
        std::vector<Word> found = edges(0, words_.start, 0);
        auto is_short = [&](Word edge) { return sentence_.edges[edge].end != words_.end; };
        found.erase(std::remove_if(found.begin(), found.end(), is_short), found.end());
        return found;
    }

private:
    std::size_t after(std::size_t node) const {
        for (std::size_t open = 1; open; --open) open += outline_.at(node++).second;
        return node;
    }

    bool is_word(std::size_t node, Word number) const {
        const Edge& edge = sentence_.edges[number];
        return outline_.at(node) == std::pair(edge.instance, edge.arity) &&
               (!edge.arity || is_word(node + 1, edge.daughters[0]));
    }

    std::vector<Word> edges(std::size_t node, Word start, int depth) {
        if (depth > kMaxDepth) throw TooLarge{};
        std::vector<Word> found, daughters;
        auto [instance, arity] = outline_.at(node);
        for (const Link& word : words_.links)
            if (!word.removed && word.start == start && is_word(node, word.edge))
                found.push_back(word.edge);
        for (Word rule = 0; rule < builder_.rules.size(); ++rule)
            if (builder_.rules.setup(rule).instance == instance && arity &&
                builder_.rules[rule].slots.size() == arity)
                extend(rule, node + 1, start, daughters, found, depth);
        return found;
    }

    void extend(Word rule, std::size_t node, Word start, std::vector<Word>& daughters,
                std::vector<Word>& found, int depth) {
        for (Word daughter : edges(node, start, depth + 1)) {
            sentence_.tick();
            daughters.push_back(daughter);
            if (daughters.size() < builder_.rules[rule].slots.size()) {
                extend(rule, after(node), sentence_.edges[daughter].end, daughters, found, depth);
            } else if (may_apply(builder_.rules.setup(rule), daughters)) {
                if (Word edge = builder_.build_once(rule, daughters); edge != kNone)
                    found.push_back(edge);
            }
            daughters.pop_back();
        }
    }

    bool may_apply(const RuleSetup& rule, const std::vector<Word>& daughters) const {
        const Edge &first = sentence_.edges[daughters[0]],
                   &last = sentence_.edges[daughters.back()];
        if (rule.phrases_only && first.stage != Stage::tree) return false;
        return !rule.spanning_only || (first.start == words_.start && last.end == words_.end);
    }

    const Outline& outline_;
    const Lattice& words_;
    Builder& builder_;
    Sentence& sentence_;
};

}  // namespace tfs
