// Replays the forest's derivations with full structures, one tree at a time.
//
// Trees are made on demand and shared among their mothers, so the first readings of a hugely
// ambiguous sentence come quickly.
#pragma once

#include "chart/chart.hpp"

namespace tfs {

class Unpacker {
public:
    Unpacker(Grammar& grammar, const ParserSetup& setup, const Chart& chart, Unifier& unifier,
             Sentence& sentence)
        : chart_(chart),
          unifier_(unifier),
          sentence_(sentence),
          rules_(grammar, setup, false, grammar.constraints, {}) {}

    void begin() { states_.assign(chart_.phrases.size(), {}); }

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
                state.cursors.emplace_back(way.rule == kNone ? 1 : rules_[way.rule].slots.size(),
                                           0);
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
            if (Word built = build(way.rule, daughters); built != kNone) return built;
        }
    }

    Word build(Word number, const std::vector<Word>& daughters) {
        Rule& rule = rules_[number];
        unifier_.reset();
        Node mother = unifier_.mount(rule.structure);
        for (std::size_t at = 0; at < daughters.size(); ++at)
            if (!unifier_.unify(mother + rule.slots[at].offset,
                                unifier_.mount(sentence_.edges[daughters[at]].structure)))
                return kNone;
        Structure result = rules_.finish(unifier_, mother, true, false);
        if (!result) return kNone;
        return sentence_.add(Stage::tree, rule.setup->instance, sentence_.edges[daughters[0]].start,
                             sentence_.edges[daughters.back()].end, sentence_.arena.store(result),
                             daughters.data(), static_cast<Word>(daughters.size()));
    }

    const Chart& chart_;
    Unifier& unifier_;
    Sentence& sentence_;
    RuleSet rules_;
    std::vector<State> states_;
    std::size_t attempts_ = 0;
};

}  // namespace tfs
