// A sentence's parses as a graph of shared phrases, and what the passes over it have in common.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

namespace pcfg {

constexpr int kNone = -1;

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

// `right` is kNone in a unary rule.
struct Rule {
    int parent, left, right;
    double weight;
};

// For each word, the symbols that it may be, with their weights.
using Words = std::vector<std::vector<std::pair<int, double>>>;

inline void check_words(const Words& words, int symbols) {
    require(!words.empty(), "a sentence needs a word");
    for (const auto& word : words)
        for (auto [symbol, weight] : word)
            require(0 <= symbol && symbol < symbols && weight >= 0, "a word has a bad symbol");
}

// A unary rule's parent has a higher number than its daughter, so that no chain is a cycle.
inline void check_rule(const Rule& rule, int symbols) {
    auto exists = [&](int symbol) { return 0 <= symbol && symbol < symbols; };
    require(exists(rule.parent) && exists(rule.left) && rule.weight >= 0 && rule.weight <= 1 &&
                (rule.right == kNone ? rule.left < rule.parent : exists(rule.right)),
            "bad rule");
}

// The daughters are nodes. A word's edge has none, and no rule.
struct Edge {
    int left, right, rule;
    double weight;
};

struct Node {
    int symbol, start, end;
    int first_edge = 0, last_edge = 0;
};

struct Forest {
    std::vector<Node> nodes;  // the root is first; there are none if nothing parses
    std::vector<Edge> edges;
    std::vector<int> top_down;
    double total = 0;  // the weight of all parses, those that were pruned too
    int rules = 0;     // of the grammar that made it
};

// Builds a forest from the root down, keeping the edges that hold enough of the total weight.
class Pruner {
public:
    Pruner(double total, double threshold, int rules) : least_(total * threshold) {
        forest.total = total;
        forest.rules = rules;
    }

    int add_node(int symbol, int start, int end) {
        forest.nodes.push_back({symbol, start, end});
        outside_.push_back(0);
        return static_cast<int>(forest.nodes.size()) - 1;
    }
    void add_root(int symbol, int length) { outside_[add_node(symbol, 0, length)] = 1; }

    // A daughter that may not be a node yet. `slot` is where its node's number is kept.
    struct Daughter {
        int* slot = nullptr;
        int symbol = kNone, start = 0, end = 0;
        double inside = 1;
    };
    struct Offer {
        Daughter left, right;
        int rule;
        double weight;
        double inside() const { return weight * left.inside * right.inside; }
    };

    // `offers` calls its argument for each of the node's edges. The best one is always kept.
    template <typename Offers>
    void expand(int node, Offers&& offers) {
        const double outside = outside_[node];
        const int first = static_cast<int>(forest.edges.size());
        Offer best{{}, {}, kNone, 0};
        double best_inside = 0;
        offers([&](const Offer& offer) {
            double inside = offer.inside();
            if (inside > 0 && inside * outside >= least_) {
                keep(offer, outside);
            } else if (inside > best_inside) {
                best = offer, best_inside = inside;
            }
        });
        if (first == static_cast<int>(forest.edges.size())) keep(best, outside);
        forest.nodes[node].first_edge = first;
        forest.nodes[node].last_edge = static_cast<int>(forest.edges.size());
        forest.top_down.push_back(node);
    }

    Forest forest;

private:
    void keep(const Offer& offer, double outside) {
        int left = reach(offer.left, outside * offer.weight * offer.right.inside);
        int right = reach(offer.right, outside * offer.weight * offer.left.inside);
        forest.edges.push_back({left, right, offer.rule, offer.weight});
    }

    int reach(const Daughter& daughter, double outside) {
        if (!daughter.slot) return kNone;
        if (*daughter.slot == kNone)
            *daughter.slot = add_node(daughter.symbol, daughter.start, daughter.end);
        outside_[*daughter.slot] += outside;
        return *daughter.slot;
    }

    double least_;
    std::vector<double> outside_;
};

}  // namespace pcfg
