// The full chart of a small grammar: inside weights for every span, then a pruned forest.
#pragma once

#include <algorithm>
#include <functional>
#include <map>

#include "forest.hpp"

namespace pcfg {

// The root is the last symbol.
class ChartGrammar {
public:
    ChartGrammar(int symbols, std::vector<Rule> rules) : symbols_(symbols), rules_(std::move(rules)) {
        require(symbols > 0, "a grammar needs a symbol");
        by_parent_.resize(symbols), pairs_of_left_.resize(symbols);
        spans_words_.resize(symbols), uses_.resize(symbols);
        for (int number = 0; number < static_cast<int>(rules_.size()); ++number) {
            check_rule(rules_[number], symbols);
            by_parent_[rules_[number].parent].push_back(number);
        }
        for (int symbol = 0; symbol < symbols; ++symbol)
            for (int number : by_parent_[symbol]) {
                const Rule& rule = rules_[number];
                if (rule.right == kNone) unary_.push_back(number);
                if (rule.right != kNone || spans_words_[rule.left]) spans_words_[symbol] = true;
            }
        std::map<std::tuple<int, bool, int>, std::vector<const Rule*>> by_pair;
        for (const Rule& rule : rules_)
            if (rule.right != kNone)
                by_pair[{rule.left, !spans_words_[rule.right], rule.right}].push_back(&rule);
        for (const auto& [key, users] : by_pair) {
            const auto [left, is_narrow, right] = key;
            const int pair = static_cast<int>(right_of_pair_.size());
            Pairs& range = pairs_of_left_[left];
            if (range.begin == range.end) range.begin = range.narrow = pair;
            if (!is_narrow) range.narrow = pair + 1;
            range.end = pair + 1;
            right_of_pair_.push_back(right);
            for (const Rule* rule : users) uses_[rule->parent].push_back({pair, rule->weight});
        }
    }

    // `pause` is called now and then, and may throw.
    Forest parse(const Words& words, double threshold, const std::function<void()>& pause) const {
        check_words(words, symbols_);
        const int length = static_cast<int>(words.size());
        std::vector<double> inside(cell(0, length + 1));
        std::vector<std::vector<int>> present(inside.size() / symbols_);
        std::vector<double> pairs(right_of_pair_.size());
        for (int end = 1; end <= length; ++end) {
            pause();
            for (int start = end - 1; start >= 0; --start) {
                double* here = &inside[cell(start, end)];
                if (start + 1 == end) {
                    for (auto [symbol, weight] : words[start]) here[symbol] += weight;
                } else {
                    // Rules with the same daughters share one sum over the split points.
                    std::fill(pairs.begin(), pairs.end(), 0);
                    for (int middle = start + 1; middle < end; ++middle) {
                        const double* left = &inside[cell(start, middle)];
                        const double* right = &inside[cell(middle, end)];
                        for (int symbol : present[span(start, middle)]) {
                            const double weight = left[symbol];
                            const auto [begin, narrow, last] = pairs_of_left_[symbol];
                            const int stop = middle + 1 == end ? last : narrow;
                            for (int pair = begin; pair < stop; ++pair)
                                pairs[pair] += weight * right[right_of_pair_[pair]];
                        }
                    }
                    for (int symbol = 0; symbol < symbols_; ++symbol) {
                        double sum = 0;
                        for (const Use& use : uses_[symbol]) sum += use.weight * pairs[use.pair];
                        here[symbol] = sum;
                    }
                }
                for (int number : unary_)
                    here[rules_[number].parent] += rules_[number].weight * here[rules_[number].left];
                for (int symbol = 0; symbol < symbols_; ++symbol)
                    if (here[symbol] > 0 && pairs_of_left_[symbol].end > 0)
                        present[span(start, end)].push_back(symbol);
            }
        }
        return pruned(words, inside, threshold, pause);
    }

private:
    // The pairs of daughters with one left symbol. From `narrow` on, the right one is a word.
    struct Pairs {
        int begin = 0, narrow = 0, end = 0;
    };
    struct Use {
        int pair;
        double weight;
    };

    static size_t span(int start, int end) { return size_t(end) * (end - 1) / 2 + start; }
    size_t cell(int start, int end) const { return span(start, end) * symbols_; }

    Forest pruned(const Words& words, const std::vector<double>& inside, double threshold,
                  const std::function<void()>& pause) const {
        const int length = static_cast<int>(words.size()), root = symbols_ - 1;
        const double total = inside[cell(0, length) + root];
        if (!(total > 0)) return {};
        Pruner pruner(total, threshold, static_cast<int>(rules_.size()));
        pruner.add_root(root, length);
        std::vector<int> nodes(inside.size(), kNone);
        nodes[cell(0, length) + root] = 0;
        auto daughter = [&](int symbol, int start, int end) {
            size_t at = cell(start, end) + symbol;
            return Pruner::Daughter{&nodes[at], symbol, start, end, inside[at]};
        };
        auto offer_edges = [&](int symbol, int start, int end, auto&& offer) {
            if (start + 1 == end)
                for (auto [tag, weight] : words[start])
                    if (tag == symbol) offer({{}, {}, kNone, weight});
            for (int number : by_parent_[symbol]) {
                const Rule& rule = rules_[number];
                if (rule.right == kNone) {
                    offer({daughter(rule.left, start, end), {}, number, rule.weight});
                    continue;
                }
                const int first = spans_words_[rule.right] ? start + 1 : std::max(start + 1, end - 1);
                const int last = spans_words_[rule.left] ? end - 1 : std::min(end - 1, start + 1);
                for (int middle = first; middle <= last; ++middle)
                    if (inside[cell(start, middle) + rule.left] > 0 &&
                        inside[cell(middle, end) + rule.right] > 0)
                        offer({daughter(rule.left, start, middle), daughter(rule.right, middle, end),
                               number, rule.weight});
            }
        };
        for (int width = length; width > 0; --width) {
            pause();
            for (int start = 0, end = width; end <= length; ++start, ++end)
                for (int symbol = root; symbol >= 0; --symbol)
                    if (int node = nodes[cell(start, end) + symbol]; node != kNone)
                        pruner.expand(node,
                                      [&](auto&& offer) { offer_edges(symbol, start, end, offer); });
        }
        return std::move(pruner.forest);
    }

    int symbols_;
    std::vector<Rule> rules_;
    std::vector<std::vector<int>> by_parent_;
    std::vector<int> unary_;  // daughters first
    std::vector<char> spans_words_;  // can it span more than one?
    std::vector<Pairs> pairs_of_left_;
    std::vector<int> right_of_pair_;
    std::vector<std::vector<Use>> uses_;  // by parent
};

}  // namespace pcfg
