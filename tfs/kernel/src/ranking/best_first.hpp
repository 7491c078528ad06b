// Selective unpacking (Carroll and Oepen 2005): a forest's trees, best first.
//
// One pass without unification gives each group, in each context, a score that none of its trees
// can beat. Trees are then built only while they may be next, and from the bottom up, so that a
// subtree that fails is dropped once, and not again in every tree that holds it.
#pragma once

#include <limits>
#include <queue>

#include "chart/builder.hpp"
#include "ranking/forest.hpp"

namespace tfs {

// Thrown when a search that was given only so many steps has taken them.
struct OutOfPatience {};

template <typename Weights>
class BestFirst {
public:
    BestFirst(const Forest& forest, Weights weights, Builder& builder, Sentence& sentence,
              std::size_t steps)
        : forest_(forest),
          weights_(std::move(weights)),
          builder_(builder),
          sentence_(sentence),
          steps_left_(steps) {
        for (Word top : forest.tops) tops_.push({bound(top, weights_.top_context()), top, 0});
    }

    // The edge of the next tree, or kNone.
    Word next() {
        while (!tops_.empty()) {
            auto [score, group, rank] = tops_.top();
            tops_.pop();
            Queue& queue = queue_of(group, weights_.top_context());
            advance(queue, rank, tops_.empty() ? kLowest : std::get<0>(tops_.top()));
            if (rank < queue.trees.size() && !beaten(queue.trees[rank].score, score)) {
                tops_.push({score, group, rank + 1});
                return queue.trees[rank].edge;
            }
            if (queue.bound(rank) > kLowest) tops_.push({queue.bound(rank), group, rank});
        }
        return kNone;
    }

private:
    static constexpr double kLowest = -std::numeric_limits<double>::infinity();
    static constexpr std::size_t kBytesOfAnEntry = 48;

    struct Tree {
        double score;
        Word edge;
    };
    struct Candidate {
        double score;  // exact once its daughters' trees are known, and until then no lower
        double own;
        Word local, way;
        const Word* ranks;  // which tree of each daughter; null for the best of each

        bool operator<(const Candidate& other) const { return score < other.score; }
        Word rank(Word position) const { return ranks ? ranks[position] : 0; }
    };
    struct Queue {
        Word context_below;
        std::vector<Tree> trees{};
        std::priority_queue<Candidate> open{};

        double best_open() const { return open.empty() ? kLowest : open.top().score; }
        double bound(Word rank) const {
            return rank < trees.size() ? trees[rank].score : best_open();
        }
    };

    // Sums taken in another order differ in their last bits.
    static bool beaten(double score, double rival) { return score < rival - 1e-7; }

    double bound(Word group, Word context) {
        if (const double* known = group_bounds_.find(key_of(group, context))) return *known;
        sentence_.count_bytes(kBytesOfAnEntry);
        Word below = weights_.below(context, forest_.groups[group].instance);
        double best = kLowest;
        for (Word local : forest_.groups[group].locals)
            best = std::max(best, weights_.of_local(local, context) + best_way(local, below));
        return group_bounds_.put(key_of(group, context), best);
    }

    double best_way(Word number, Word below) {
        const Forest::Local& local = forest_.locals[number];
        if (!local.arity) return 0;
        if (local.daughters.size() == local.arity) return way_bound(number, 0, below);
        if (const double* known = local_bounds_.find(key_of(number, below))) return *known;
        sentence_.count_bytes(kBytesOfAnEntry);
        double best = kLowest;
        for (Word way = 0, ways = local.ways(); way < ways; ++way)
            best = std::max(best, way_bound(number, way, below));
        return local_bounds_.put(key_of(number, below), best);
    }

    double way_bound(Word number, Word way, Word below) {
        const Forest::Local& local = forest_.locals[number];
        double total = weights_.of_way(number, way);
        for (Word at = 0; at < local.arity; ++at) total += bound(local.way(way)[at], below);
        return total;
    }

    Queue& queue_of(Word group, Word context) {
        if (Queue* const* known = by_group_.find(key_of(group, context))) return **known;
        Word below = weights_.below(context, forest_.groups[group].instance);
        Queue& queue = queues_.emplace_back(Queue{below});
        for (Word number : forest_.groups[group].locals) {
            const Forest::Local& local = forest_.locals[number];
            double own = weights_.of_local(number, context);
            if (!local.arity) queue.open.push({own, own, number, 0, nullptr});
            for (Word way = 0; way < local.ways(); ++way)
                queue.open.push({own + way_bound(number, way, below),
                                 own + weights_.of_way(number, way), number, way, nullptr});
        }
        sentence_.count_bytes(sizeof(Queue) + queue.open.size() * sizeof(Candidate));
        return *by_group_.put(key_of(group, context), &queue);
    }

    // Works until the queue has that tree, or it is plain that the tree scores below `floor`.
    void advance(Queue& queue, Word rank, double floor) {
        while (queue.trees.size() <= rank && !queue.open.empty() &&
               !beaten(queue.best_open(), floor - 1e-6)) {
            sentence_.tick();
            if (steps_left_-- == 0) throw OutOfPatience{};
            Candidate candidate = queue.open.top();
            queue.open.pop();
            consider(queue, candidate, std::max(floor, queue.best_open()));
        }
    }

    void consider(Queue& queue, Candidate candidate, double floor) {
        const Forest::Local& local = forest_.locals[candidate.local];
        if (!local.arity) return queue.trees.push_back({candidate.score, local.word});
        auto daughter = [&](Word at) -> Queue& {
            return queue_of(local.way(candidate.way)[at], queue.context_below);
        };
        double score = candidate.own;
        for (Word at = 0; at < local.arity; ++at) score += daughter(at).bound(candidate.rank(at));
        std::vector<Word> edges;
        for (Word at = 0; at < local.arity && score > kLowest; ++at) {
            Queue& below = daughter(at);
            Word rank = candidate.rank(at);
            double others = score - below.bound(rank);
            advance(below, rank, floor - others);
            score = others + below.bound(rank);
            if (rank < below.trees.size()) edges.push_back(below.trees[rank].edge);
        }
        if (score == kLowest) return;
        candidate.score = score;
        if (edges.size() < local.arity || beaten(score, queue.best_open()))
            return queue.open.push(candidate);
        add_successors(queue, candidate, local.arity);
        Word edge = builder_.build_once(forest_.groups[local.group].rule, edges);
        if (edge != kNone) queue.trees.push_back({score, edge});
    }

    // Each combination of ranks follows from just one other.
    void add_successors(Queue& queue, const Candidate& done, Word arity) {
        for (Word position = arity; position-- > 0;) {
            Word* ranks = sentence_.arena.allocate(arity);
            for (Word at = 0; at < arity; ++at) ranks[at] = done.rank(at) + (at == position);
            queue.open.push({done.score, done.own, done.local, done.way, ranks});
            sentence_.count_bytes(2 * sizeof(Candidate));
            if (done.rank(position)) break;
        }
    }

    const Forest& forest_;
    Weights weights_;
    Builder& builder_;
    Sentence& sentence_;
    std::size_t steps_left_;
    Table<double> group_bounds_, local_bounds_;
    std::deque<Queue> queues_;
    Table<Queue*> by_group_;
    std::priority_queue<std::tuple<double, Word, Word>> tops_;
};

}  // namespace tfs
