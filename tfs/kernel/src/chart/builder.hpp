// Applies rules to edges with their full structures.
#pragma once

#include "sentence/rules.hpp"
#include "sentence/sentence.hpp"
#include "unification/table.hpp"

namespace tfs {

class Builder {
public:
    Builder(Grammar& grammar, const ParserSetup& setup, Unifier& unifier, Sentence& sentence,
            Kind kind)
        : rules(grammar, setup, kind, grammar.constraints, {}),
          unifier_(unifier),
          sentence_(sentence) {}

    RuleSet rules;
    // If set, it has the last word on a lexical rule whose daughter of some length is in place.
    std::function<bool(Word rule, Node mother, Node daughter, Word length)> spell;

    void begin() { built_ = {}; }

    // The mother's edge, or kNone.
    Word build(Word number, const std::vector<Word>& daughters) {
        Rule& rule = rules[number];
        unifier_.reset();
        Node mother = unifier_.mount(rule.structure);
        for (std::size_t at = 0; at < daughters.size(); ++at)
            if (!unifier_.unify(mother + rule.slots[at].offset,
                                unifier_.mount(sentence_.edges[daughters[at]].structure)))
                return kNone;
        if (spell && rule.setup->lexical &&
            !spell(number, mother, mother + rule.slots[0].offset,
                   sentence_.edges[daughters[0]].tokens))
            return kNone;
        Structure result = rules.finish(unifier_, mother, true, false);
        if (!result) return kNone;
        return sentence_.add(Stage::tree, rule.setup->instance, sentence_.edges[daughters[0]].start,
                             sentence_.edges[daughters.back()].end, sentence_.arena.store(result),
                             daughters.data(), static_cast<Word>(daughters.size()));
    }

    // For callers that come to the same subtree again.
    Word build_once(Word rule, const std::vector<Word>& daughters) {
        Key key = mixed(0, rule);
        for (Word daughter : daughters) key = mixed(key, daughter);
        const Word* known = built_.find(key);
        return known ? *known : built_.put(key, build(rule, daughters));
    }

private:
    Unifier& unifier_;
    Sentence& sentence_;
    Table<Word> built_;
};

}  // namespace tfs
