// What the charts of parsing and of generation share: packed phrases, and restricted rules.
#pragma once

#include "chart/slot_index.hpp"
#include "sentence/rules.hpp"
#include "sentence/sentence.hpp"

namespace tfs {

// One way to build a phrase: a word's edge, or a rule and the phrases that are its daughters.
struct Derivation {
    Word rule;  // kNone for a word
    const Word* daughters;
};

struct Phrase {
    Word edge, rule, end;
    Structure structure;
    Offer* offer;
    std::vector<Derivation> derivations;
    bool absorbed = false;
};

class PackedChart {
public:
    PackedChart(Grammar& grammar, const ParserSetup& setup, Sentence& sentence, Kind kind,
                const Path& cut_from_results)
        : grammar_(grammar),
          sentence_(sentence),
          restrictor_(grammar.shapes, setup.packing_restrictor),
          plain_(grammar.types, grammar.shapes, grammar.constraints),
          constraints_(grammar.types.count(),
                       [this](Type type) { return restricted_constraint(type); }),
          unifier_(grammar.types, grammar.shapes, constraints_),
          rules_(grammar, setup, kind, constraints_, setup.packing_restrictor, cut_from_results) {}

    std::deque<Phrase> phrases;

    Word instance(Word rule) const { return rules_.setup(rule).instance; }
    Word arity(const Derivation& way) {
        return way.rule == kNone ? 0 : static_cast<Word>(rules_[way.rule].slots.size());
    }
    bool feeds(Word producer, Word consumer, Word position) {
        return rules_.feeds(producer, consumer, position);
    }

    // A derivation's own structure, which packing did not keep. It is good until the next call.
    Structure derive(const Derivation& way, Structure only_daughter = {}) {
        sentence_.tick();
        if (way.rule == kNone) return restricted(sentence_.edges[way.daughters[0]].structure);
        Rule& rule = rules_[way.rule];
        unifier_.reset();
        unifier_.mount(rule.structure);
        for (Word at = 0; at < rule.slots.size(); ++at) {
            Structure below = only_daughter ? only_daughter : phrases[way.daughters[at]].structure;
            if (!unifier_.unify(rule.slots[at].offset, unifier_.mount(below))) return {};
        }
        return rules_.finish(unifier_, 0, false);
    }

protected:
    Structure restricted(Structure word) {
        unifier_.reset();
        return unifier_.copy(unifier_.mount(word), &restrictor_, false);
    }

    Structure restricted_constraint(Type type) {
        Structure full = grammar_.constraints[type];
        if (!full) return full;
        plain_.reset();
        return arena_.store(plain_.copy(plain_.mount(full), &restrictor_, false));
    }

    void index_rules() {
        std::vector<Word> first_slot;
        slots_.clear();
        for (Word rule = 0; rule < rules_.size(); ++rule) {
            first_slot.push_back(static_cast<Word>(slots_.size()));
            for (Word position = 0; position < rules_[rule].slots.size(); ++position)
                slots_.emplace_back(rule, position);
        }
        index_.resize(static_cast<Word>(slots_.size()), rules_.size());
        first_slot_ = first_slot;
    }

    // Empties the workspace, and puts a rule at its start with one daughter in place.
    bool place(Structure rule, Word slot, const Phrase& phrase) {
        sentence_.tick();
        unifier_.reset();
        unifier_.mount(rule);
        return unifier_.unify(slot, unifier_.mount(phrase.structure));
    }

    void learn_from_refusal(Word number, Word position, Phrase& phrase) {
        Rule& rule = rules_[number];
        Slot& slot = rule.slots[position];
        rules_.check.learn(rule.daughter(position), slot.demand, phrase.structure.words,
                           *phrase.offer);
        if (phrase.rule != kNone && !rules_.feeds(phrase.rule, number, position))
            index_.note_not_fed(first_slot_[number] + position, phrase.rule);
        index_.note_demand(first_slot_[number] + position, slot.demand);
    }

    Grammar& grammar_;
    Sentence& sentence_;
    Arena arena_;
    Restrictor restrictor_;
    Unifier plain_;
    Constraints constraints_;
    Unifier unifier_;
    RuleSet rules_;
    std::vector<std::pair<Word, Word>> slots_;  // each one's rule and position
    std::vector<Word> first_slot_;              // by rule
    SlotIndex index_;
};

}  // namespace tfs
