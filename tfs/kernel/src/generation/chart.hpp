// The generator's chart. Phrases combine when they express disjoint sets of predications.
//
// Only equal phrases are packed. Unpacking knows nothing of the input, so a phrase hidden in a more
// general one could come out where the input had ruled it out. As in parsing, no active edge is
// copied: a new phrase meets all its partners while its rule is in the workspace.
#pragma once

#include "chart/packed_chart.hpp"
#include "generation/accessibility.hpp"

namespace tfs {

class GenerationChart : public PackedChart {
public:
    // What a phrase is, besides its structure.
    struct Facts {
        Coverage covered;
        Variables accessible;
        Word arity;
        bool is_lexical;
        Word idle_steps;            // rules in a row at its top that added no predication
        Word looping_rule = kNone;  // one that made this phrase again out of itself
    };

    GenerationChart(Grammar& grammar, const ParserSetup& setup, const GeneratorSetup& own,
                    Sentence& sentence)
        : PackedChart(grammar, setup, sentence, Kind::both, own.cut_from_results),
          accessibility_(grammar, setup.mrs->skolem),
          filters_(own.filters_inaccessible) {}

    std::deque<Facts> facts;

    void begin(const Graph& graph, const Graphs& graphs) {
        if (first_slot_.empty()) index_rules();
        for (Word rule = is_lexical_.size(); rule < rules_.size(); ++rule)
            is_lexical_.push_back(rules_.setup(rule).lexical);
        phrases.clear();
        facts.clear();
        by_hash_.clear();
        agenda_.clear();
        first_covered_.clear();
        demands_.clear();
        complete_.clear();
        uses_.assign(rules_.size(), {});
        size_ = graph.predications.size();
        if (filters_) accessibility_.begin(graph, graphs);
    }

    Restrictor& restrictor() { return restrictor_; }

    // Both take a restricted structure into which the input's predications have been unified.
    void add_word(Word edge, Structure structure, const Coverage& covered) {
        add(structure, covered, kNone, &edge, 1);
    }
    void add_rule(Word number, Structure structure, const Coverage& covered,
                  const ParserSetup& setup) {
        Use use{number, covered,
                structure ? sentence_.arena.store(structure) : rules_[number].structure};
        const Word* args = grammar_.shapes.follow(use.structure.words, setup.args);
        for (const Word* daughter :
             grammar_.shapes.elements(args, setup.lists.first, setup.lists.rest)) {
            Opening& opening = use.openings.emplace_back(
                Opening{static_cast<Word>(daughter - use.structure.words)});
            if (structure)
                rules_.check.summarise(daughter, *(opening.demand = sentence_.make<Demand>()));
        }
        const std::vector<Slot>& slots = rules_[number].slots;
        if (use.openings.size() != slots.size()) return;
        use.key = slots.size() == 2 && slots[1].fits < slots[0].fits;
        uses_[number].push_back(std::move(use));
    }

    // The newest phrase goes first, so that a rule that feeds itself soon meets its limit.
    const std::vector<Word>& build() {
        while (!agenda_.empty()) {
            Word next = agenda_.back();
            agenda_.pop_back();
            if (facts[next].covered.count() == size_) complete_.push_back(next);
            offer_to_rules(next);
        }
        return complete_;
    }
    const std::vector<Word>& complete() const { return complete_; }

private:
    // Each phrase fits dozens of openings, so these are kept small.
    static constexpr Word kUntried = kNone - 1, kHopeless = kNone;
    struct Partner {
        Word phrase;
        // Once it is known: the number of what a binary rule with this key daughter asks of the
        // other.
        Word on_other = kUntried;
    };
    struct Opening {
        Word offset;
        Demand* demand = nullptr;  // if it asks for more than the plain rule does
        std::vector<Partner> partners{};
    };
    // A rule, with the input's predications for its own.
    struct Use {
        Word rule;
        Coverage covered;
        Structure structure;
        std::vector<Opening> openings{};
        Word key = 0;  // the choosier daughter
    };

    void offer_to_rules(Word number) {
        Phrase& phrase = phrases[number];
        const Facts& own = facts[number];
        rules_.check.summarise(phrase.structure.words, *(phrase.offer = sentence_.make<Offer>()));
        index_.find(*phrase.offer, phrase.rule, fitting_);
        for (Word slot : fitting_) {
            auto [rule, position] = slots_[slot];
            if (!own.is_lexical && is_lexical_[rule]) continue;
            ++rules_[rule].slots[position].fits;
            for (Use& use : uses_[rule]) {
                Opening& opening = use.openings[position];
                if ((use.covered & own.covered).any() ||
                    (opening.demand && rules_.check.refuses(*opening.demand, *phrase.offer)))
                    continue;
                // It joins the partners only now, so a tree that has it twice is made once.
                Partner partner{number};
                combine(use, position, partner);
                if (partner.on_other != kHopeless && use.openings.size() > 1) {
                    opening.partners.push_back(partner);
                    sentence_.count_bytes(sizeof(Partner));
                }
            }
        }
    }

    bool start(Use& use, Word position, Partner& partner) {
        Phrase& phrase = phrases[partner.phrase];
        Opening& opening = use.openings[position];
        if (place(use.structure, opening.offset, phrase)) return true;
        partner.on_other = kHopeless;
        if (opening.demand)
            rules_.check.learn(use.structure.words + opening.offset, *opening.demand,
                               phrase.structure.words, *phrase.offer);
        learn_from_refusal(use.rule, position, phrase);
        return false;
    }

    void look_across(Use& use, Partner& partner) {
        Demand* demand = sentence_.make<Demand>();
        rules_.check.summarise(unifier_.view(use.openings[1 - use.key].offset), *demand);
        partner.on_other = static_cast<Word>(demands_.size());
        demands_.push_back(demand);
    }

    void combine(Use& use, Word position, Partner& own) {
        std::size_t arity = use.openings.size();
        candidates_.clear();
        if (arity == 2) {
            Key covered = first_covered_[own.phrase];
            const Offer& offer = *phrases[own.phrase].offer;
            for (Partner& other : use.openings[1 - position].partners) {
                if (first_covered_[other.phrase] & covered) continue;
                if (position != use.key && other.on_other == kUntried && start(use, use.key, other))
                    look_across(use, other);
                if (other.on_other == kUntried ||
                    (other.on_other != kHopeless &&
                     !rules_.check.refuses(*demands_[other.on_other], offer)))
                    candidates_.push_back(other);
            }
            if (candidates_.empty()) return;
        }
        if (!start(use, position, own)) return;
        if (arity == 2 && position == use.key) look_across(use, own);
        daughters_.assign(arity, kNone);
        daughters_[position] = own.phrase;
        fill(use, use.covered | facts[own.phrase].covered,
             own.on_other == kUntried ? nullptr : demands_[own.on_other]);
    }

    void fill(Use& use, const Coverage& covered, const Demand* known) {
        auto open = std::find(daughters_.begin(), daughters_.end(), kNone);
        if (open == daughters_.end()) {
            if (Structure result = rules_.finish(unifier_, 0, false))
                add(result, covered, use.rule, daughters_.data(),
                    static_cast<Word>(daughters_.size()));
            return;
        }
        const Opening& opening = use.openings[open - daughters_.begin()];
        const std::vector<Partner>& candidates =
            daughters_.size() == 2 ? candidates_ : opening.partners;
        Demand demand = known ? *known : Demand{};
        if (!known && candidates.size() > 1)
            rules_.check.summarise(unifier_.view(opening.offset), demand);
        for (const Partner& partner : candidates) {
            Offer& offer = *phrases[partner.phrase].offer;
            if (rules_.check.refuses(demand, offer) ||
                (facts[partner.phrase].covered & covered).any())
                continue;
            sentence_.tick();
            Structure daughter = phrases[partner.phrase].structure;
            Unifier::Checkpoint before = unifier_.checkpoint();
            bool unified = unifier_.unify(opening.offset, unifier_.mount(daughter));
            if (unified) {
                *open = partner.phrase;
                fill(use, covered | facts[partner.phrase].covered, nullptr);
                *open = kNone;
            }
            unifier_.rewind(before);
            if (!unified)
                rules_.check.learn(unifier_.view(opening.offset), demand, daughter.words, offer);
        }
    }

    void add(Structure structure, const Coverage& covered, Word rule, const Word* daughters,
             Word count) {
        Facts own{
            covered, {}, rule == kNone ? 0 : count, rule == kNone || rules_.setup(rule).lexical, 0};
        std::size_t hash = mixed(structure.hash(), std::hash<Coverage>{}(covered));
        Word host = find_equal(structure, own, hash);
        if (filters_) {
            own.accessible =
                host == kNone ? accessibility_.within(structure) : facts[host].accessible;
            Variables below;
            for (Word at = 0; at < own.arity; ++at) below |= facts[daughters[at]].accessible;
            if (accessibility_.strands_a_predication(below & ~own.accessible, covered)) return;
        }
        Derivation derivation{rule, sentence_.arena.store({daughters, count}).words};
        if (host != kNone) {
            // ACE drops a phrase that equals one of its own parts, and so do we.
            std::unordered_set<Word> searched;
            if (has_part(derivation, host, searched))
                facts[host].looping_rule = rules_.setup(rule).instance;
            else
                phrases[host].derivations.push_back(derivation);
            return sentence_.count_edge();
        }
        structure = sentence_.arena.store(structure);
        Word edge = daughters[0];
        if (rule != kNone) {
            std::vector<Word> below;
            for (Word at = 0; at < count; ++at) {
                below.push_back(phrases[daughters[at]].edge);
                if (facts[daughters[at]].covered == covered)
                    own.idle_steps = std::max(own.idle_steps, facts[daughters[at]].idle_steps + 1);
            }
            edge = sentence_.add(Stage::packed, rules_.setup(rule).instance, 0, 0, structure,
                                 below.data(), count);
            if (own.idle_steps > kMaxUnaryChain) throw LimitReached{Limit::chain};
        }
        by_hash_.emplace(hash, static_cast<Word>(phrases.size()));
        agenda_.push_back(static_cast<Word>(phrases.size()));
        phrases.push_back({edge, rule, 0, structure, nullptr, {derivation}});
        facts.push_back(own);
        first_covered_.push_back((covered & Coverage(~Key{0})).to_ullong());
    }

    Word find_equal(Structure structure, const Facts& own, std::size_t hash) const {
        for (auto [at, last] = by_hash_.equal_range(hash); at != last; ++at) {
            const Facts& other = facts[at->second];
            if (other.covered == own.covered && other.arity == own.arity &&
                other.is_lexical == own.is_lexical && phrases[at->second].structure == structure)
                return at->second;
        }
        return kNone;
    }

    bool has_part(const Derivation& way, Word wanted, std::unordered_set<Word>& searched) {
        for (Word at = 0; at < arity(way); ++at) {
            Word daughter = way.daughters[at];
            if (daughter == wanted) return true;
            if (facts[daughter].covered != facts[wanted].covered ||
                !searched.insert(daughter).second)
                continue;
            for (const Derivation& below : phrases[daughter].derivations)
                if (has_part(below, wanted, searched)) return true;
        }
        return false;
    }

    Accessibility accessibility_;
    bool filters_;
    std::size_t size_ = 0;                // the number of the input's predications
    std::vector<std::vector<Use>> uses_;  // by rule
    std::unordered_multimap<std::size_t, Word> by_hash_;
    std::vector<Word> agenda_, complete_, daughters_, fitting_;
    std::vector<Partner> candidates_;
    std::vector<Key> first_covered_;  // by phrase: of the first 64 predications, nearly always all
    std::vector<const Demand*> demands_;
    std::vector<char> is_lexical_;  // by rule
};

}  // namespace tfs
