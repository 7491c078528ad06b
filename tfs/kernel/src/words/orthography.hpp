// What a spelling rule does to the list of strings at a sign's orth path.
#pragma once

#include "words/morphology.hpp"
#include "words/tokens.hpp"

namespace tfs {

class Orthography {
public:
    Orthography(Grammar& grammar, const ParserSetup& setup, Unifier& unifier, Tokens& tokens,
                const RuleSet& rules, const Morphology& morphology)
        : grammar_(grammar),
          setup_(setup),
          unifier_(unifier),
          tokens_(tokens),
          rules_(rules),
          morphology_(morphology) {}

    // Gives the mother its daughter's `length` words, inflected unless they are to be kept.
    bool inflect(Word rule, Node mother, Node daughter, Word length, bool keep = false) {
        if (!rules_.setup(rule).spelling || !setup_.inflect_orth || !length) return true;
        Node list = unifier_.follow(mother, setup_.orth);
        const Word* rest = grammar_.shapes.follow(unifier_.view(daughter), setup_.orth);
        std::vector<Type> words;
        for (; words.size() < length; rest = grammar_.shapes.follow(rest, setup_.lists.rest)) {
            const Word* word = grammar_.shapes.follow(rest, setup_.lists.first);
            if (list == kNone || !word || !grammar_.types.is_literal(*word)) return true;
            words.push_back(*word);
        }
        Type& changed = rules_.setup(rule).prefix ? words.front() : words.back();
        if (!keep) {
            auto form = morphology_.inflect(rule, decode(grammar_.types.text(changed)));
            if (!form) return false;
            changed = grammar_.types.literal(encode(*form));
        }
        for (Type word : words)
            if (!tokens_.append(list, unifier_.leaf(word))) return false;
        return unifier_.constrain(list, setup_.null_type);
    }

private:
    Grammar& grammar_;
    const ParserSetup& setup_;
    Unifier& unifier_;
    Tokens& tokens_;
    const RuleSet& rules_;
    const Morphology& morphology_;
};

}  // namespace tfs
