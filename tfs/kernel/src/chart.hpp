// The packed forest (Oepen and Carroll 2000), built bottom up from the right.
//
// Cells are finished in an order in which everything to the right of a cell is already known. A
// phrase therefore meets all its right-hand partners in one go, while its rule is still unified in
// the workspace, and no active edge is ever copied. It also means that a phrase can only be packed
// away while its own cell is open, when nothing but unary rules has used it.
#pragma once

#include "lattice.hpp"
#include "rules.hpp"
#include "sentence.hpp"
#include "subsumption.hpp"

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

class Chart {
public:
    Chart(Grammar& grammar, const ParserSetup& setup, Sentence& sentence)
        : grammar_(grammar), sentence_(sentence),
          restrictor_(grammar.shapes, setup.packing_restrictor),
          plain_(grammar.types, grammar.shapes, grammar.constraints),
          constraints_(grammar.types.count(), [this](Type type) { return restricted_constraint(type); }),
          unifier_(grammar.types, grammar.shapes, constraints_),
          rules_(grammar, setup, false, constraints_, setup.packing_restrictor),
          subsumption_(grammar.types, grammar.shapes) {}

    std::deque<Phrase> phrases;

    // Gives the phrases that span the whole lattice, whose vertices must be in order.
    const std::vector<Word>& build(const Lattice& words) {
        phrases.clear();
        last_ = words.end;
        if (first_slot_.empty()) index_rules();
        if (partners_.size() < (last_ + 1) * slot_count_) partners_.resize((last_ + 1) * slot_count_);
        for (Word at = 0; at < (last_ + 1) * slot_count_; ++at) partners_[at].clear();
        std::vector<std::vector<const Link*>> starting(last_ + 1);
        for (const Link& word : words.links)
            if (!word.removed && word.start < word.end) starting[word.start].push_back(&word);
        for (start_ = last_; start_-- > 0;) {
            cells_.assign(last_ + 1, {});
            for (const Link* word : starting[start_]) {
                unifier_.reset();
                Structure restricted = unifier_.copy(unifier_.mount(word->structure), &restrictor_, false);
                add(restricted, word->end, kNone, &word->edge, 1);
            }
            for (Word end = start_ + 1; end <= last_; ++end) finish_cell(end);
        }
        return cells_[last_];
    }

private:
    // A phrase that may fill a slot after the first.
    struct Partner {
        Word phrase, end;
        Offer* offer;
        // What a binary rule asks of its left daughter once this is its right one, when known.
        const Demand* on_left = nullptr;
        bool hopeless = false;
    };

    Structure restricted_constraint(Type type) {
        Structure full = grammar_.constraints[type];
        if (!full) return full;
        plain_.reset();
        return arena_.store(plain_.copy(plain_.mount(full), &restrictor_, false));
    }

    void index_rules() {
        std::vector<Word> first_slot;
        Word count = 0;
        for (Word rule = 0; rule < rules_.size(); ++rule) {
            Word arity = static_cast<Word>(rules_[rule].slots.size());
            first_slot.push_back(count);
            if (arity > 1) count += arity - 1;
        }
        for (Word rule = 0; rule < rules_.size(); ++rule)
            if (!rules_[rule].slots.empty()) (rules_[rule].slots.size() == 1 ? unary_ : branching_).push_back(rule);
        first_slot_ = first_slot;
        slot_count_ = count;
    }

    std::vector<Partner>& partners(Word vertex, Word rule, Word position) {
        return partners_[vertex * slot_count_ + first_slot_[rule] + position - 1];
    }

    bool may_fill(Slot& slot, const Phrase& phrase) {
        if (RuleSet::known_not_to_feed(phrase.rule, slot) || rules_.check.refuses(slot.demand, *phrase.offer))
            return false;
        ++slot.fits;
        return true;
    }

    // Starts a rule afresh, with one daughter in place. The rule then lies at the workspace's start.
    bool begin(Word number, Word position, Phrase& phrase) {
        Rule& rule = rules_[number];
        Slot& slot = rule.slots[position];
        sentence_.tick();
        unifier_.reset();
        unifier_.mount(rule.structure);
        if (unifier_.unify(slot.offset, unifier_.mount(phrase.structure))) return true;
        rules_.check.learn(rule.daughter(position), slot.demand, phrase.structure.words, *phrase.offer);
        if (phrase.rule != kNone) rules_.feeds(phrase.rule, number, position);
        return false;
    }

    void finish_cell(Word end) {
        std::vector<Word>& cell = cells_[end];
        bool spans_all = start_ == 0 && end == last_;
        for (std::size_t at = 0; at < cell.size(); ++at) {
            Word number = cell[at];
            Phrase& phrase = phrases[number];
            for (Word rule : unary_) {
                if (phrase.absorbed) break;
                if (may_fill(rules_[rule].slots[0], phrase) && (spans_all || !rules_.setup(rule).spanning_only) &&
                    begin(rule, 0, phrase))
                    complete(rule, end, &number, 1);
            }
        }
        cell.erase(std::remove_if(cell.begin(), cell.end(), [&](Word number) { return !settle(phrases[number]); }),
                   cell.end());
        for (Word number : cell)
            for (Word rule : branching_) {
                if (start_ > 0) offer_to_the_left(rule, number);
                if (end < last_) combine(rule, number);
            }
    }

    // Drops derivations from absorbed phrases: the absorbing phrase has made them all again.
    bool settle(Phrase& phrase) {
        auto stale = [&](Derivation way) { return way.rule != kNone && phrases[way.daughters[0]].absorbed; };
        auto& ways = phrase.derivations;
        ways.erase(std::remove_if(ways.begin(), ways.end(), stale), ways.end());
        return !ways.empty();
    }

    void offer_to_the_left(Word rule, Word number) {
        const Phrase& phrase = phrases[number];
        std::vector<Slot>& slots = rules_[rule].slots;
        for (Word position = 1; position < slots.size(); ++position) {
            bool ends_early = position + 1 == slots.size() && phrase.end != last_;
            if (!(ends_early && rules_.setup(rule).spanning_only) && may_fill(slots[position], phrase))
                partners(start_, rule, position).push_back({number, phrase.end, phrase.offer});
        }
    }

    void combine(Word number, Word left) {
        Rule& rule = rules_[number];
        Phrase& phrase = phrases[left];
        if ((start_ > 0 && rule.setup->spanning_only) || !may_fill(rule.slots[0], phrase)) return;
        // The choosier daughter is the key: it goes in first, and what it asks of the other is kept.
        bool key_is_right = rule.slots.size() == 2 && rule.slots[1].fits < rule.slots[0].fits;
        candidates_.clear();
        for (Partner& partner : partners(phrase.end, number, 1)) {
            if (key_is_right && !partner.on_left && !partner.hopeless) look_left(number, partner);
            if (!partner.hopeless && !(partner.on_left && rules_.check.refuses(*partner.on_left, *phrase.offer)))
                candidates_.push_back(partner);
        }
        if (candidates_.empty() || !begin(number, 0, phrase)) return;
        daughters_.assign(1, left);
        extend(number, candidates_);
    }

    void look_left(Word rule, Partner& partner) {
        partner.hopeless = !begin(rule, 1, phrases[partner.phrase]);
        if (partner.hopeless) return;
        Demand* demand = sentence_.make<Demand>();
        rules_.check.summarise(unifier_.view(rules_[rule].slots[0].offset), *demand);
        partner.on_left = demand;
    }

    void extend(Word number, const std::vector<Partner>& candidates) {
        Rule& rule = rules_[number];
        Word position = static_cast<Word>(daughters_.size());
        Node place = rule.slots[position].offset;
        Demand demand;
        rules_.check.summarise(unifier_.view(place), demand);
        for (const Partner& partner : candidates) {
            if (rules_.check.refuses(demand, *partner.offer)) continue;
            sentence_.tick();
            Structure daughter = phrases[partner.phrase].structure;
            Unifier::Checkpoint before = unifier_.checkpoint();
            bool unified = unifier_.unify(place, unifier_.mount(daughter));
            if (unified) {
                daughters_.push_back(partner.phrase);
                if (position + 1 == rule.slots.size())
                    complete(number, partner.end, daughters_.data(), position + 1);
                else
                    extend(number, partners(partner.end, number, position + 1));
                daughters_.pop_back();
            }
            unifier_.rewind(before);
            if (!unified) rules_.check.learn(unifier_.view(place), demand, daughter.words, *partner.offer);
        }
    }

    // Cycles in the deleted daughters are left for unpacking to find.
    void complete(Word rule, Word end, const Word* daughters, Word arity) {
        if (Structure result = rules_.finish(unifier_, 0, false)) add(result, end, rule, daughters, arity);
    }

    void add(Structure structure, Word end, Word rule, const Word* daughters, Word arity) {
        Derivation derivation{rule, sentence_.arena.store({daughters, arity}).words};
        Offer offer;
        rules_.check.summarise(structure.words, offer);
        subsumed_.clear();
        for (Word number : cells_[end]) {
            Phrase& other = phrases[number];
            if (other.absorbed) continue;
            Subsumption::Verdict verdict{rules_.check.may_subsume(*other.offer, offer),
                                         rules_.check.may_subsume(offer, *other.offer)};
            if (!verdict.forward && !verdict.backward) continue;
            if (!(other.structure == structure)) verdict = subsumption_.compare(other.structure, structure, verdict);
            if (verdict.forward) {
                other.derivations.push_back(derivation);
                return sentence_.count_edge();
            }
            if (verdict.backward) subsumed_.push_back(number);
        }
        std::vector<Word> daughter_edges(daughters, daughters + arity);
        if (rule != kNone)
            for (Word& daughter : daughter_edges) daughter = phrases[daughter].edge;
        Word edge = rule == kNone ? daughters[0]
                                  : sentence_.add(Stage::packed, rules_.setup(rule).instance, start_, end,
                                                  structure, daughter_edges.data(), arity);
        structure = rule == kNone ? sentence_.arena.store(structure) : sentence_.edges[edge].structure;
        Phrase phrase{edge, rule, end, structure, &(*sentence_.make<Offer>() = offer), {derivation}};
        for (Word number : subsumed_) absorb(phrase, phrases[number]);
        cells_[end].push_back(static_cast<Word>(phrases.size()));
        phrases.push_back(std::move(phrase));
    }

    void absorb(Phrase& host, Phrase& other) {
        host.derivations.insert(host.derivations.end(), other.derivations.begin(), other.derivations.end());
        other.derivations.clear();
        other.absorbed = true;
        if (other.rule != kNone) sentence_.edges[other.edge].stage = Stage::absorbed;
    }

    Grammar& grammar_;
    Sentence& sentence_;
    Arena arena_;
    Restrictor restrictor_;
    Unifier plain_;
    Constraints constraints_;
    Unifier unifier_;
    RuleSet rules_;
    Subsumption subsumption_;
    std::vector<Word> unary_, branching_, first_slot_;
    Word slot_count_ = 0, start_ = 0, last_ = 0;
    std::vector<std::vector<Word>> cells_;  // those that begin at start_, by their end
    std::vector<std::vector<Partner>> partners_;
    std::vector<Partner> candidates_;
    std::vector<Word> daughters_, subsumed_;
};

}  // namespace tfs
