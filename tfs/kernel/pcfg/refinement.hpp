// A grammar that splits the symbols of a coarser one, and so need only walk that one's forest.
#pragma once

#include <algorithm>
#include <map>

#include "forest.hpp"

namespace pcfg {

class Refinement {
public:
    // `coarser` gives each symbol's coarse symbol. The root is the last symbol of both grammars.
    Refinement(std::vector<int> coarser, const std::vector<Rule>& rules,
               const std::vector<Rule>& coarse_rules)
        : coarser_(std::move(coarser)),
          rules_(static_cast<int>(rules.size())),
          by_coarse_rule_(coarse_rules.size()) {
        require(!coarser_.empty() && coarser_.back() >= 0 && coarser_.back() < symbols(),
                "the root has no coarse symbol");
        finer_.resize(coarser_.back() + 1);
        for (int symbol = 0; symbol < symbols(); ++symbol) {
            require(0 <= coarser_[symbol] && coarser_[symbol] <= coarser_.back(), "bad symbol");
            place_.push_back(static_cast<int>(finer_[coarser_[symbol]].size()));
            finer_[coarser_[symbol]].push_back(symbol);
        }
        std::map<std::tuple<int, int, int>, int> numbers;
        for (int number = 0; number < static_cast<int>(coarse_rules.size()); ++number) {
            const Rule& rule = coarse_rules[number];
            check_rule(rule, static_cast<int>(finer_.size()));
            numbers[{rule.parent, rule.left, rule.right}] = number;
        }
        for (int number = 0; number < rules_; ++number) {
            const Rule& rule = rules[number];
            check_rule(rule, symbols());
            const bool is_unary = rule.right == kNone;
            auto found = numbers.find({coarser_[rule.parent], coarser_[rule.left],
                                       is_unary ? kNone : coarser_[rule.right]});
            require(found != numbers.end(), "a rule has no coarse rule");
            by_coarse_rule_[found->second].push_back({place_[rule.parent], place_[rule.left],
                                                      is_unary ? 0 : place_[rule.right], number,
                                                      rule.weight});
        }
        for (auto& splits : by_coarse_rule_)
            std::stable_sort(splits.begin(), splits.end(),
                             [](const Split& a, const Split& b) { return a.parent < b.parent; });
    }

    // The parses of this grammar that the coarse forest allows.
    Forest refine(const Forest& coarse, const Words& words, double threshold) const {
        if (coarse.nodes.empty()) return {};
        const Blocks blocks = inside_weights(coarse, words);
        const int root = symbols() - 1;
        const double total = blocks.inside[blocks.starts[0] + place_[root]];
        if (!(total > 0)) return {};

        Pruner pruner(total, threshold, rules_);
        pruner.add_root(root, coarse.nodes[0].end);
        std::vector<int> nodes(blocks.inside.size(), kNone);
        nodes[blocks.starts[0] + place_[root]] = 0;
        auto daughter = [&](int node, int place) {
            if (node == kNone) return Pruner::Daughter{};
            const Node& phrase = coarse.nodes[node];
            size_t at = blocks.starts[node] + place;
            return Pruner::Daughter{&nodes[at], finer_[phrase.symbol][place], phrase.start,
                                    phrase.end, blocks.inside[at]};
        };
        auto offer_edges = [&](const Node& phrase, int place, auto&& offer) {
            for (int at = phrase.first_edge; at < phrase.last_edge; ++at) {
                const Edge& edge = coarse.edges[at];
                if (edge.rule == kNone) {
                    for (auto [symbol, weight] : words[phrase.start])
                        if (symbol == finer_[phrase.symbol][place]) offer({{}, {}, kNone, weight});
                    continue;
                }
                const auto& splits = by_coarse_rule_[edge.rule];
                auto split = std::partition_point(splits.begin(), splits.end(),
                                                  [&](const Split& s) { return s.parent < place; });
                for (; split != splits.end() && split->parent == place; ++split)
                    offer({daughter(edge.left, split->left), daughter(edge.right, split->right),
                           split->rule, split->weight});
            }
        };
        for (int node : coarse.top_down) {
            const Node& phrase = coarse.nodes[node];
            for (int place = 0; place < static_cast<int>(finer_[phrase.symbol].size()); ++place)
                if (int fine = nodes[blocks.starts[node] + place]; fine != kNone)
                    pruner.expand(fine, [&](auto&& offer) { offer_edges(phrase, place, offer); });
        }
        return std::move(pruner.forest);
    }

private:
    // A rule, with each symbol given by its place among those that share its coarse symbol.
    struct Split {
        int parent, left, right, rule;
        double weight;
    };
    // For each coarse node, a weight for each of its fine symbols.
    struct Blocks {
        std::vector<size_t> starts;
        std::vector<double> inside;
    };

    int symbols() const { return static_cast<int>(coarser_.size()); }

    Blocks inside_weights(const Forest& coarse, const Words& words) const {
        check_words(words, symbols());
        require(coarse.rules == static_cast<int>(by_coarse_rule_.size()) &&
                    coarse.nodes[0].symbol == coarser_.back() &&
                    coarse.nodes[0].end == static_cast<int>(words.size()),
                "the forest is of another grammar or sentence");
        Blocks blocks{{0}, {}};
        for (const Node& node : coarse.nodes)
            blocks.starts.push_back(blocks.starts.back() + finer_[node.symbol].size());
        blocks.inside.resize(blocks.starts.back());
        auto block = [&](int node) { return blocks.inside.data() + blocks.starts[node]; };
        const double one = 1;
        for (auto node = coarse.top_down.rbegin(); node != coarse.top_down.rend(); ++node) {
            const Node& phrase = coarse.nodes[*node];
            double* here = block(*node);
            for (int at = phrase.first_edge; at < phrase.last_edge; ++at) {
                const Edge& edge = coarse.edges[at];
                if (edge.rule == kNone) {
                    for (auto [symbol, weight] : words[phrase.start])
                        if (coarser_[symbol] == phrase.symbol) here[place_[symbol]] += weight;
                    continue;
                }
                const double* left = block(edge.left);
                const double* right = edge.right == kNone ? &one : block(edge.right);
                for (const Split& split : by_coarse_rule_[edge.rule])
                    here[split.parent] += split.weight * left[split.left] * right[split.right];
            }
        }
        return blocks;
    }

    std::vector<int> coarser_;
    int rules_;
    std::vector<std::vector<Split>> by_coarse_rule_;
    std::vector<std::vector<int>> finer_;
    std::vector<int> place_;
};

}  // namespace pcfg
