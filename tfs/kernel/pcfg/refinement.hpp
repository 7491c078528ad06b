// A grammar that splits the symbols of a coarser one, and so need only walk that one's forest.
#pragma once

#include <algorithm>
#include <map>

#include "best.hpp"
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

    // Trees of the coarse forest, each with the summed weight of all its derivations in this
    // grammar, as a share of the total. The candidates are those whose edges are likeliest here.
    std::vector<Scored> most_probable(const Forest& coarse, const Words& words, int candidates,
                                      int wanted) const {
        if (coarse.nodes.empty()) return {};
        const Blocks blocks = inside_weights(coarse, words);
        const int root = place_.back();
        const double total = blocks.inside[blocks.starts[0] + root];
        if (!(total > 0)) return {};
        const Forest weighed = by_posteriors(coarse, words, blocks);
        BestFirst search(weighed);
        Known known;
        std::vector<std::pair<double, int>> ranks;
        for (int rank = 0; rank < candidates && search.has(0, rank); ++rank)
            if (double weight = inside_tree(weighed, words, search, 0, rank, known)[root]; weight > 0)
                ranks.emplace_back(-weight, rank);
        std::sort(ranks.begin(), ranks.end());
        std::vector<Scored> found;
        for (auto [cost, rank] : ranks) {
            if (static_cast<int>(found.size()) == wanted) break;
            found.push_back({-cost / total, {}});
            search.write(0, rank, found.back().second);
        }
        return found;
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

    using Known = std::map<std::pair<int, int>, std::vector<double>>;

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
        auto block = [&](int node) {
            return node == kNone ? nullptr : blocks.inside.data() + blocks.starts[node];
        };
        for (auto node = coarse.top_down.rbegin(); node != coarse.top_down.rend(); ++node) {
            const Node& phrase = coarse.nodes[*node];
            for (int at = phrase.first_edge; at < phrase.last_edge; ++at) {
                const Edge& edge = coarse.edges[at];
                add_edge(phrase, edge, words, block(edge.left), block(edge.right), block(*node));
            }
        }
        return blocks;
    }

    void add_edge(const Node& phrase, const Edge& edge, const Words& words, const double* left,
                  const double* right, double* here) const {
        if (edge.rule == kNone) {
            for (auto [symbol, weight] : words[phrase.start])
                if (coarser_[symbol] == phrase.symbol) here[place_[symbol]] += weight;
            return;
        }
        const double one = 1;
        if (!right) right = &one;
        for (const Split& split : by_coarse_rule_[edge.rule])
            here[split.parent] += split.weight * left[split.left] * right[split.right];
    }

    // The forest, with each edge weighed by its probability in this grammar, given its node.
    Forest by_posteriors(Forest forest, const Words& words, const Blocks& blocks) const {
        std::vector<double> outside(blocks.inside.size());
        outside[blocks.starts[0] + place_.back()] = 1;
        for (int node : forest.top_down) {
            const Node& phrase = forest.nodes[node];
            const double* above = &outside[blocks.starts[node]];
            double sum = 0;
            for (int at = phrase.first_edge; at < phrase.last_edge; ++at) {
                Edge& edge = forest.edges[at];
                edge.weight = 0;
                if (edge.rule == kNone) {
                    for (auto [symbol, weight] : words[phrase.start])
                        if (coarser_[symbol] == phrase.symbol)
                            edge.weight += above[place_[symbol]] * weight;
                } else {
                    edge.weight = pass_down(edge, above, blocks, outside);
                }
                sum += edge.weight;
            }
            for (int at = phrase.first_edge; at < phrase.last_edge && sum > 0; ++at)
                forest.edges[at].weight /= sum;
        }
        return forest;
    }

    // Adds to the daughters' outside weights, and gives the weight of all parses with this edge.
    double pass_down(const Edge& edge, const double* above, const Blocks& blocks,
                     std::vector<double>& outside) const {
        const bool is_unary = edge.right == kNone;
        double sum = 0;
        for (const Split& split : by_coarse_rule_[edge.rule]) {
            const double weight = above[split.parent] * split.weight;
            if (weight == 0) continue;
            const size_t left = blocks.starts[edge.left] + split.left;
            const size_t right = is_unary ? 0 : blocks.starts[edge.right] + split.right;
            const double beside = is_unary ? 1 : blocks.inside[right];
            if (blocks.inside[left] == 0 || beside == 0) continue;
            outside[left] += weight * beside;
            if (!is_unary) outside[right] += weight * blocks.inside[left];
            sum += weight * beside * blocks.inside[left];
        }
        return sum;
    }

    const double* inside_tree(const Forest& forest, const Words& words, const BestFirst& search,
                              int node, int rank, Known& known) const {
        if (node == kNone) return nullptr;
        auto [entry, is_new] = known.try_emplace({node, rank});
        if (is_new) {
            const auto& derivation = search.derivation(node, rank);
            const Edge& edge = forest.edges[derivation.edge];
            const double* left = inside_tree(forest, words, search, edge.left, derivation.left, known);
            const double* right =
                inside_tree(forest, words, search, edge.right, derivation.right, known);
            entry->second.resize(finer_[forest.nodes[node].symbol].size());
            add_edge(forest.nodes[node], edge, words, left, right, entry->second.data());
        }
        return entry->second.data();
    }

    std::vector<int> coarser_;
    int rules_;
    std::vector<std::vector<Split>> by_coarse_rule_;
    std::vector<std::vector<int>> finer_;
    std::vector<int> place_;
};

}  // namespace pcfg
