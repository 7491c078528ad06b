// Rules made ready for parsing, with a lazy filter on which can feed which.
#pragma once

#include "sentence/quick_check.hpp"
#include "sentence/setup.hpp"

namespace tfs {

// An instance that the compiler has already found sound.
inline Structure expand_sound(Grammar& grammar, Word instance) {
    Failure failure;
    Structure expanded = grammar.expand_instance(instance, {}, failure);
    if (!expanded) throw TooLarge{};
    return expanded;
}

struct Slot {
    Word offset;  // of the daughter's node in the rule
    Demand demand{};
    std::vector<char> fed_by{};  // by rule: unknown, yes or no
    std::size_t fits = 0;        // how many edges have passed its filters
};

struct Rule {
    const RuleSetup* setup;
    Structure structure{}, mother{};
    std::vector<Slot> slots{};
    Offer mother_offer{};

    const Word* daughter(Word slot) const { return structure.words + slots[slot].offset; }
};

enum class Kind { lexical, syntactic, both };

// The rules of one kind, perhaps under a packing restrictor.
class RuleSet {
public:
    RuleSet(Grammar& grammar, const ParserSetup& setup, Kind kind, Constraints& constraints,
            const Path& restricted, const Path& cut_from_results = {})
        : check(grammar.types, grammar.shapes),
          grammar_(grammar),
          setup_(setup),
          restrictor_(grammar.shapes, restricted),
          result_restrictor_(grammar.shapes,
                             joined(joined(restricted, cut_from_results), setup.deleted_daughters)),
          unifier_(grammar.types, grammar.shapes, constraints) {
        for (const RuleSetup& rule : setup.rules)
            if (kind == Kind::both || rule.lexical == (kind == Kind::lexical))
                rules_.push_back({&rule});
    }

    QuickCheck check;

    Word size() const { return static_cast<Word>(rules_.size()); }
    const RuleSetup& setup(Word rule) const { return *rules_[rule].setup; }

    // Rules expand on first use: a word meets few of a grammar's thousands of spelling rules.
    Rule& operator[](Word number) {
        Rule& rule = rules_[number];
        if (!rule.structure) prepare(rule);
        return rule;
    }

    // The result of a rule whose daughters are in place; empty if it is cyclic.
    Structure finish(Unifier& unifier, Node mother, bool check_daughters, bool generalise = true) {
        if (generalise && setup_.edge_type != kNone)
            unifier.overwrite_type(mother, setup_.edge_type);
        return unifier.copy(mother, &result_restrictor_, check_daughters);
    }

    static bool known_not_to_feed(Word producer, const Slot& slot) {
        return producer < slot.fed_by.size() && slot.fed_by[producer] == kNo;
    }

    // Whether any result of `producer` could be this daughter of `consumer`.
    bool feeds(Word producer, Word consumer, Word position) {
        Rule &source = (*this)[producer], &target = (*this)[consumer];
        Slot& slot = target.slots[position];
        slot.fed_by.resize(rules_.size(), kUnknown);
        char& verdict = slot.fed_by[producer];
        if (verdict != kUnknown) return verdict == kYes;
        if (!source.mother) {
            unifier_.reset();
            source.mother = arena_.store(finish(unifier_, unifier_.mount(source.structure), false));
        }
        verdict = kNo;
        if (check.refuses(slot.demand, source.mother_offer)) return false;
        unifier_.reset();
        Node daughter = unifier_.mount(target.structure) + slot.offset;
        if (unifier_.unify(daughter, unifier_.mount(source.mother)))
            verdict = kYes;
        else
            check.learn(target.daughter(position), slot.demand, source.mother.words,
                        source.mother_offer);
        return verdict == kYes;
    }

private:
    static constexpr char kUnknown = 0, kYes = 1, kNo = 2;

    static Path joined(Path a, const Path& b) {
        a.insert(a.end(), b.begin(), b.end());
        return a;
    }

    void prepare(Rule& rule) {
        Structure expanded = expand_sound(grammar_, rule.setup->instance);
        unifier_.reset();
        rule.structure = arena_.store(unifier_.copy(unifier_.mount(expanded), &restrictor_, false));
        const Word* args = grammar_.shapes.follow(rule.structure.words, setup_.args);
        for (const Word* daughter :
             grammar_.shapes.elements(args, setup_.lists.first, setup_.lists.rest))
            rule.slots.push_back({static_cast<Word>(daughter - rule.structure.words)});
    }

    Grammar& grammar_;
    const ParserSetup& setup_;
    Restrictor restrictor_, result_restrictor_;
    Unifier unifier_;
    Arena arena_;
    std::vector<Rule> rules_;
};

}  // namespace tfs
