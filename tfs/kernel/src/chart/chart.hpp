// The packed forest (Oepen and Carroll 2000), built bottom up from the right.
//
// Cells are finished in an order in which everything to the right of a cell is already known. A
// phrase therefore meets all its right-hand partners in one go, while its rule is still unified in
// the workspace, and no active edge is ever copied. It also means that a phrase can only be packed
// away while its own cell is open, when nothing but unary rules has used it.
#pragma once

#include "chart/slot_index.hpp"
#include "sentence/lattice.hpp"
#include "sentence/rules.hpp"
#include "sentence/sentence.hpp"
#include "unification/subsumption.hpp"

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
        : grammar_(grammar),
          sentence_(sentence),
          restrictor_(grammar.shapes, setup.packing_restrictor),
          plain_(grammar.types, grammar.shapes, grammar.constraints),
          constraints_(grammar.types.count(),
                       [this](Type type) { return restricted_constraint(type); }),
          unifier_(grammar.types, grammar.shapes, constraints_),
          rules_(grammar, setup, false, constraints_, setup.packing_restrictor),
          subsumption_(grammar.types, grammar.shapes),
          words_apart_(std::any_of(setup.rules.begin(), setup.rules.end(),
                                   [](const RuleSetup& rule) { return rule.phrases_only; })) {}

    std::deque<Phrase> phrases;

    // Gives the phrases that span the whole lattice, whose vertices must be in order.
    const std::vector<Word>& build(const Lattice& words) {
        phrases.clear();
        last_ = words.end;
        if (first_slot_.empty()) index_rules();
        partners_.resize((last_ + 1) * slots_.size());
        for (std::vector<Partner>& list : partners_) list.clear();
        std::vector<std::vector<const Link*>> starting(last_ + 1);
        for (const Link& word : words.links)
            if (!word.removed && word.start < word.end) starting[word.start].push_back(&word);
        for (start_ = last_; start_-- > 0;) {
            cells_.assign(last_ + 1, {});
            by_hash_.clear();
            for (const Link* word : starting[start_])
                add(restricted(word->structure), word->end, kNone, &word->edge, 1);
            for (Word end = start_ + 1; end <= last_; ++end) finish_cell(end);
        }
        return cells_[last_];
    }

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

private:
    // Packing is optional, and in a crowded cell it must not cost more than it saves. A new phrase
    // is compared with this many recent ones, and with any that is its equal.
    static constexpr std::size_t kMaxScreened = 400, kMaxComparisons = 32;

    // A phrase that may fill a slot after the first.
    struct Partner {
        Word phrase, end;
        Offer* offer;
        // What a binary rule asks of its left daughter once this is its right one, when known.
        const Demand* on_left = nullptr;
        bool hopeless = false;
    };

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

    std::vector<Partner>& partners(Word vertex, Word rule, Word position) {
        return partners_[vertex * slots_.size() + first_slot_[rule] + position];
    }

    // Starts a rule afresh, with one daughter in place. The rule then lies at the workspace's
    // start.
    bool begin(Word number, Word position, Phrase& phrase) {
        Rule& rule = rules_[number];
        Slot& slot = rule.slots[position];
        sentence_.tick();
        unifier_.reset();
        unifier_.mount(rule.structure);
        if (unifier_.unify(slot.offset, unifier_.mount(phrase.structure))) return true;
        rules_.check.learn(rule.daughter(position), slot.demand, phrase.structure.words,
                           *phrase.offer);
        if (phrase.rule != kNone && !rules_.feeds(phrase.rule, number, position))
            index_.note_not_fed(first_slot_[number] + position, phrase.rule);
        index_.note_demand(first_slot_[number] + position, slot.demand);
        return false;
    }

    void finish_cell(Word end) {
        std::vector<Word>& cell = cells_[end];
        for (std::size_t at = 0; at < cell.size(); ++at) apply_unary_rules(cell[at]);
        auto is_dead = [&](Word number) { return !settle(phrases[number]); };
        cell.erase(std::remove_if(cell.begin(), cell.end(), is_dead), cell.end());
        for (Word number : cell) apply_branching_rules(number);
    }

    void apply_unary_rules(Word number) {
        Phrase& phrase = phrases[number];
        bool spans_all = start_ == 0 && phrase.end == last_;
        index_.find(*phrase.offer, phrase.rule, fitting_);
        for (Word slot : fitting_) {
            Word rule = slots_[slot].first;
            if (phrase.absorbed) return;
            if (phrase.rule == kNone && rules_.setup(rule).phrases_only) continue;
            if (rules_[rule].slots.size() == 1 &&
                (spans_all || !rules_.setup(rule).spanning_only) && begin(rule, 0, phrase))
                complete(rule, phrase.end, &number, 1);
        }
    }

    void apply_branching_rules(Word number) {
        Phrase& phrase = phrases[number];
        index_.find(*phrase.offer, phrase.rule, fitting_);
        for (Word slot : fitting_) {
            auto [rule, position] = slots_[slot];
            std::vector<Slot>& slots = rules_[rule].slots;
            ++slots[position].fits;
            bool is_last = position + 1 == slots.size(),
                 spanning_only = rules_.setup(rule).spanning_only;
            if (is_last ? spanning_only && phrase.end != last_ : phrase.end == last_) continue;
            if (position > 0)
                partners(start_, rule, position).push_back({number, phrase.end, phrase.offer});
            else if (!is_last && (start_ == 0 || !spanning_only))
                combine(rule, number);
        }
    }

    // Drops derivations from absorbed phrases: the absorbing phrase has made them all again.
    bool settle(Phrase& phrase) {
        auto stale = [&](Derivation way) {
            return way.rule != kNone && phrases[way.daughters[0]].absorbed;
        };
        auto& ways = phrase.derivations;
        ways.erase(std::remove_if(ways.begin(), ways.end(), stale), ways.end());
        return !ways.empty();
    }

    void combine(Word number, Word left) {
        Rule& rule = rules_[number];
        Phrase& phrase = phrases[left];
        // The choosier daughter is the key: it goes in first, and what it asks of the other is
        // kept.
        bool key_is_right = rule.slots.size() == 2 && rule.slots[1].fits < rule.slots[0].fits;
        candidates_.clear();
        for (Partner& partner : partners(phrase.end, number, 1)) {
            if (key_is_right && !partner.on_left && !partner.hopeless) look_left(number, partner);
            if (!partner.hopeless &&
                !(partner.on_left && rules_.check.refuses(*partner.on_left, *phrase.offer)))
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
        if (candidates.size() > 1) rules_.check.summarise(unifier_.view(place), demand);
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
            if (!unified && candidates.size() > 1)
                rules_.check.learn(unifier_.view(place), demand, daughter.words, *partner.offer);
        }
    }

    // Cycles in the deleted daughters are left for unpacking to find.
    void complete(Word rule, Word end, const Word* daughters, Word arity) {
        if (Structure result = rules_.finish(unifier_, 0, false))
            add(result, end, rule, daughters, arity);
    }

    void add(Structure structure, Word end, Word rule, const Word* daughters, Word arity) {
        Derivation derivation{rule, sentence_.arena.store({daughters, arity}).words};
        std::size_t hash = structure.hash();
        Offer offer;
        Phrase* host = find_equal(structure, hash, end, rule);
        if (!host) {
            rules_.check.summarise(structure.words, offer);
            host = find_host(structure, offer, end, rule);
        }
        if (host) {
            host->derivations.push_back(derivation);
            return sentence_.count_edge();
        }
        structure = sentence_.arena.store(structure);
        Word edge = daughters[0];
        if (rule != kNone) {
            std::vector<Word> below(daughters, daughters + arity);
            for (Word& daughter : below) daughter = phrases[daughter].edge;
            edge = sentence_.add(Stage::packed, rules_.setup(rule).instance, start_, end, structure,
                                 below.data(), arity);
        }
        Phrase phrase{edge,        rule, end, structure, &(*sentence_.make<Offer>() = offer),
                      {derivation}};
        for (Word number : subsumed_) absorb(phrase, phrases[number]);
        by_hash_.emplace(hash, static_cast<Word>(phrases.size()));
        cells_[end].push_back(static_cast<Word>(phrases.size()));
        phrases.push_back(std::move(phrase));
    }

    bool may_share(const Phrase& other, Word rule) const {
        return !other.absorbed && (!words_apart_ || (other.rule == kNone) == (rule == kNone));
    }

    Phrase* find_equal(Structure structure, std::size_t hash, Word end, Word rule) {
        for (auto [at, last] = by_hash_.equal_range(hash); at != last; ++at) {
            Phrase& other = phrases[at->second];
            if (other.end == end && may_share(other, rule) && other.structure == structure)
                return &other;
        }
        return nullptr;
    }

    // A phrase that subsumes the structure. If there is none, subsumed_ has those that it subsumes.
    Phrase* find_host(Structure structure, const Offer& offer, Word end, Word rule) {
        const std::vector<Word>& cell = cells_[end];
        std::size_t oldest = cell.size() - std::min(cell.size(), kMaxScreened), comparisons = 0;
        subsumed_.clear();
        for (std::size_t at = cell.size(); at-- > oldest && comparisons < kMaxComparisons;) {
            Phrase& other = phrases[cell[at]];
            if (!may_share(other, rule)) continue;
            Subsumption::Verdict verdict{rules_.check.may_subsume(*other.offer, offer),
                                         rules_.check.may_subsume(offer, *other.offer)};
            if (!verdict.forward && !verdict.backward) continue;
            ++comparisons;
            verdict = subsumption_.compare(other.structure, structure, verdict);
            if (verdict.forward) return &other;
            if (verdict.backward) subsumed_.push_back(cell[at]);
        }
        return nullptr;
    }

    void absorb(Phrase& host, Phrase& other) {
        host.derivations.insert(host.derivations.end(), other.derivations.begin(),
                                other.derivations.end());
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
    bool words_apart_;  // some rule tells words from phrases, so they are not packed together
    std::vector<std::pair<Word, Word>> slots_;  // each one's rule and position
    std::vector<Word> first_slot_;              // by rule
    SlotIndex index_;
    Word start_ = 0, last_ = 0;
    std::unordered_multimap<std::size_t, Word> by_hash_;  // the phrases that begin at start_
    std::vector<std::vector<Word>> cells_;  // those that begin at start_, by their end
    std::vector<std::vector<Partner>> partners_;
    std::vector<Partner> candidates_;
    std::vector<Word> daughters_, subsumed_, fitting_;
};

}  // namespace tfs
