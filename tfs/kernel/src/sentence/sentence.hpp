// The state that the stages of a parse share: the edges built so far, and the limits on them.
#pragma once

#include <chrono>

#include "sentence/setup.hpp"

namespace tfs {

enum class Limit { none, edges, readings, seconds, memory, size, chain, cycle };

// Far beyond any real analysis: only rules that feed themselves get here.
constexpr Word kMaxUnaryChain = 500;

struct LimitReached {
    Limit limit;
};

struct Limits {
    std::size_t edges;
    double seconds;
    std::size_t bytes;
};

enum class Stage {
    unfinished,  // a word that still needs spelling rules
    dropped,     // a finished word that a chart dependency or a filtering rule removed
    word,
    packed,    // a phrase in the forest, under the packing restrictor
    absorbed,  // one that was packed into another
    tree,      // a phrase unpacked with its full structure
};

struct Edge {
    Stage stage;
    Word instance, start, end;
    Structure structure;
    const Word* daughters = nullptr;  // for a parsed entry, which has none: its tokens
    Word arity = 0;
    Type surface = kNone;  // for an entry: its tokens, joined
    Word tokens = 0;
    Word chain = 0;  // how many unary rules stand at its top
};

class Sentence {
public:
    std::deque<Edge> edges;
    Arena arena;
    Word mapping_rule = kNone;  // the one at work, if any

    void begin(const Limits& limits) {
        edges.clear();
        arena.clear();
        limits_ = limits;
        mapping_rule = kNone;
        work_ = bytes_ = 0;
        started_ = paused_ = Clock::now();
    }

    // Time between the stages is the caller's, and may be spent on another grammar.
    template <typename Step>
    Limit within_limits(Step step) {
        Limit limit = Limit::none;
        started_ += Clock::now() - paused_;
        try {
            step();
        } catch (const LimitReached& reached) {
            limit = reached.limit;
        } catch (const TooLarge&) {
            limit = Limit::size;
        } catch (const std::bad_alloc&) {
            limit = Limit::memory;
        }
        paused_ = Clock::now();
        return limit;
    }

    // The structure must last until the next sentence.
    Word add(Stage stage, Word instance, Word start, Word end, Structure structure,
             const Word* daughters = nullptr, Word arity = 0) {
        Edge edge{stage, instance, start, end, structure, arena.store({daughters, arity}).words,
                  arity};
        for (Word at = 0; at < arity; ++at) edge.tokens += edges[daughters[at]].tokens;
        if (arity == 1) edge.chain = edges[daughters[0]].chain + 1;
        edges.push_back(edge);
        count_edge();
        if (edge.chain > kMaxUnaryChain) throw LimitReached{Limit::chain};
        return static_cast<Word>(edges.size() - 1);
    }

    // For anything that takes memory: edges, packed alternatives, tokens, candidate stems.
    void count_edge() {
        if (++work_ > limits_.edges) throw LimitReached{Limit::edges};
        count_bytes(kBookkeepingBytes);
    }

    void count_bytes(std::size_t outside_arena) {
        if (arena.bytes() + (bytes_ += outside_arena) > limits_.bytes)
            throw LimitReached{Limit::memory};
        tick();
    }

    void tick() {
        if (++ticks_ % kTicksBetweenChecks) return;
        check_interrupt();
        if (std::chrono::duration<double>(Clock::now() - started_).count() > limits_.seconds)
            throw LimitReached{Limit::seconds};
    }

    template <typename Plain>
    Plain* make() {
        static_assert(alignof(Plain) <= sizeof(Word) && sizeof(Plain) % sizeof(Word) == 0);
        return new (arena.allocate(sizeof(Plain) / sizeof(Word))) Plain;
    }

private:
    using Clock = std::chrono::steady_clock;
    static constexpr std::size_t kTicksBetweenChecks = 64, kBookkeepingBytes = 160;

    Limits limits_{};
    Clock::time_point started_, paused_;
    std::size_t work_ = 0, bytes_ = 0, ticks_ = 0;
};

}  // namespace tfs
