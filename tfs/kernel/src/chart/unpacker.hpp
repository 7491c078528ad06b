// Replays the forest's derivations with full structures, one tree at a time.
//
// Trees are made on demand and shared among their mothers, so the first readings of a hugely
// ambiguous sentence come quickly.
#pragma once

#include "chart/builder.hpp"
#include "chart/packed_chart.hpp"

namespace tfs {

class Unpacker {
public:
    Unpacker(PackedChart& chart, Builder& builder, Sentence& sentence)
        : chart_(chart), builder_(builder), sentence_(sentence), states_(chart.phrases.size()) {}

    // The edge of a phrase's `index`-th tree, or kNone if it has no more.
    Word tree(Word phrase, Word index) {
        // Unary rules can make the forest cyclic. A phrase that waits on its own cycle is done only
        // once a whole attempt has moved nothing.
        for (std::size_t before = ~attempts_; before != attempts_;) {
            before = attempts_;
            Word found = next(phrase, index, 0);
            if (found != kWaiting) return found;
        }
        return kNone;
    }

private:
    static constexpr Word kWaiting = kNone - 1;

    struct State {
        std::vector<Word> trees;
        std::vector<std::vector<Word>> cursors;  // by derivation; emptied when it is used up
        std::size_t first_open = 0;
        bool busy = false;
    };

    Word next(Word phrase, Word index, int depth) {
        State& state = states_[phrase];
        if (index < state.trees.size()) return state.trees[index];
        if (state.busy) return kWaiting;
        if (depth > kMaxDepth) throw TooLarge{};
        const std::vector<Derivation>& ways = chart_.phrases[phrase].derivations;
        if (state.cursors.empty())
            for (const Derivation& way : ways)
                state.cursors.emplace_back(std::max<Word>(chart_.arity(way), 1), 0);
        state.busy = true;
        Word outcome = kNone;
        for (std::size_t at = state.first_open; at < ways.size() && outcome >= kWaiting; ++at) {
            Word found =
                state.cursors[at].empty() ? kNone : advance(ways[at], state.cursors[at], depth);
            if (found == kNone) {
                state.cursors[at].clear();
                state.first_open += at == state.first_open;
            }
            outcome = std::min(outcome, found);
        }
        state.busy = false;
        if (outcome < kWaiting) state.trees.push_back(outcome);
        return outcome;
    }

    // Counts through the daughters' trees like an odometer, until a combination unifies.
    Word advance(const Derivation& way, std::vector<Word>& cursor, int depth) {
        if (way.rule == kNone) return cursor[0]++ ? kNone : way.daughters[0];
        Word arity = static_cast<Word>(cursor.size());
        std::vector<Word> daughters(arity);
        for (Word position = 0;;) {
            sentence_.tick();
            Word phrase = way.daughters[position];
            Word found =
                arity == 1 ? next(phrase, cursor[0], depth + 1) : tree(phrase, cursor[position]);
            if (found == kWaiting) return found;
            if (found == kNone) {
                if (position == 0 || cursor[position] == 0) return kNone;
                cursor[position] = 0;
                ++cursor[--position];
                continue;
            }
            daughters[position] = found;
            if (position + 1 < arity) {
                ++position;
                continue;
            }
            ++cursor[position];
            ++attempts_;
            if (Word built = builder_.build(way.rule, daughters); built != kNone) return built;
        }
    }

    PackedChart& chart_;
    Builder& builder_;
    Sentence& sentence_;
    std::vector<State> states_;
    std::size_t attempts_ = 0;
};

}  // namespace tfs
