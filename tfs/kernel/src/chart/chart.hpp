// The packed forest (Oepen and Carroll 2000), built bottom up from the right.
//
// Cells are finished in an order in which everything to the right of a cell is already known. A
// phrase therefore meets all its right-hand partners in one go, while its rule is still unified in
// the workspace, and no active edge is ever copied. It also means that a phrase can only be packed
// away while its own cell is open, when nothing but unary rules has used it.
#pragma once

#include "chart/packed_chart.hpp"
#include "sentence/lattice.hpp"
#include "unification/subsumption.hpp"

namespace tfs {

class Chart : public PackedChart {
public:
    Chart(Grammar& grammar, const ParserSetup& setup, Sentence& sentence)
        : PackedChart(grammar, setup, sentence, Kind::syntactic, {}),
          subsumption_(grammar.types, grammar.shapes),
          words_apart_(std::any_of(setup.rules.begin(), setup.rules.end(),
                                   [](const RuleSetup& rule) { return rule.phrases_only; })) {}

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

    std::vector<Partner>& partners(Word vertex, Word rule, Word position) {
        return partners_[vertex * slots_.size() + first_slot_[rule] + position];
    }

    // Starts a rule afresh, with one daughter in place. The rule then lies at the workspace's
    // start.
    bool begin(Word number, Word position, Phrase& phrase) {
        Rule& rule = rules_[number];
        if (place(rule.structure, rule.slots[position].offset, phrase)) return true;
        learn_from_refusal(number, position, phrase);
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
        Node slot = rule.slots[position].offset;
        Demand demand;
        if (candidates.size() > 1) rules_.check.summarise(unifier_.view(slot), demand);
        for (const Partner& partner : candidates) {
            if (rules_.check.refuses(demand, *partner.offer)) continue;
            sentence_.tick();
            Structure daughter = phrases[partner.phrase].structure;
            Unifier::Checkpoint before = unifier_.checkpoint();
            bool unified = unifier_.unify(slot, unifier_.mount(daughter));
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
                rules_.check.learn(unifier_.view(slot), demand, daughter.words, *partner.offer);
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

    Subsumption subsumption_;
    bool words_apart_;  // some rule tells words from phrases, so they are not packed together
    Word start_ = 0, last_ = 0;
    std::unordered_multimap<std::size_t, Word> by_hash_;  // the phrases that begin at start_
    std::vector<std::vector<Word>> cells_;  // those that begin at start_, by their end
    std::vector<std::vector<Partner>> partners_;
    std::vector<Partner> candidates_;
    std::vector<Word> daughters_, subsumed_, fitting_;
};

}  // namespace tfs
