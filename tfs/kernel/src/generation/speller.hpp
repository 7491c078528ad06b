// From a generated tree to its words.
#pragma once

#include "words/mapping.hpp"
#include "words/morphology.hpp"

namespace tfs {

class Speller {
public:
    // The grammar's post-generation mapping rules stand where a parser has its filtering rules.
    Speller(Grammar& grammar, const ParserSetup& setup, RuleSet& rules,
            const Morphology& morphology, const Matcher& matcher, Unifier& unifier,
            Sentence& sentence)
        : grammar_(grammar),
          setup_(setup),
          rules_(rules),
          morphology_(morphology),
          unifier_(unifier),
          sentence_(sentence),
          mapper_(grammar, setup.filter_rules, matcher, unifier, sentence) {
        for (Word rule = 0; rule < rules.size(); ++rule)
            numbers_[rules.setup(rule).instance] = rule;
    }

    // Among the rules, or kNone.
    Word rule_number(Word instance) const {
        auto known = numbers_.find(instance);
        return known == numbers_.end() ? kNone : known->second;
    }

    std::vector<std::string> strings(Structure sign) const {
        const Word* list = grammar_.shapes.follow(sign.words, setup_.orth);
        if (list && grammar_.types.is_literal(*list)) return {grammar_.types.text(*list)};
        std::vector<std::string> found;
        for (const Word* word :
             grammar_.shapes.elements(list, setup_.lists.first, setup_.lists.rest))
            found.push_back(grammar_.types.is_literal(*word) ? grammar_.types.text(*word)
                                                             : grammar_.type_names[*word]);
        return found;
    }

    // One for each entry of the tree.
    void add_forms(Word number, std::vector<std::string>& forms) const {
        const Edge& edge = sentence_.edges[number];
        if (is_word(edge)) return forms.push_back(form(edge));
        for (Word at = 0; at < edge.arity; ++at) add_forms(edge.daughters[at], forms);
    }

    std::string text(Word edge, const std::vector<std::string>& forms) {
        return joined(setup_.filter_rules.empty() ? forms : mapped(edge));
    }

private:
    static std::string joined(const std::vector<std::string>& words) {
        std::string text;
        for (const std::string& word : words) (text += &word == words.data() ? "" : " ") += word;
        return text;
    }

    bool is_word(const Edge& edge) const {
        return !edge.arity || rules_.setup(rule_number(edge.instance)).lexical;
    }

    std::string form(const Edge& edge) const {
        if (!edge.arity) return joined(strings(edge.structure));
        std::string stem = form(sentence_.edges[edge.daughters[0]]);
        Word rule = rule_number(edge.instance);
        if (!rules_.setup(rule).spelling) return stem;
        auto inflected = morphology_.inflect(rule, decode(stem));
        return inflected ? encode(*inflected) : "(failed to inflect)";
    }

    // Puts the whole tree in the workspace, so that each word gains what the others say of it.
    Node assemble(Word number, std::vector<std::pair<Word, Node>>& words) {
        const Edge& edge = sentence_.edges[number];
        if (is_word(edge)) return words.emplace_back(number, unifier_.mount(edge.structure)).second;
        Rule& rule = rules_[rule_number(edge.instance)];
        Node mother = unifier_.mount(rule.structure);
        for (Word at = 0; at < edge.arity; ++at) {
            Node daughter = assemble(edge.daughters[at], words);
            // As in building it, the mother must not see the daughter's own daughters.
            Arcs kept;
            for (auto arc : unifier_.arcs(daughter))
                if (!std::count(setup_.deleted_daughters.begin(), setup_.deleted_daughters.end(),
                                arc.first))
                    kept.push_back(arc);
            unifier_.unify(mother + rule.slots[at].offset,
                           unifier_.compose(*unifier_.view(daughter), kept));
        }
        return mother;
    }

    std::vector<std::string> mapped(Word edge) {
        std::vector<std::pair<Word, Node>> words;
        unifier_.reset();
        assemble(edge, words);
        Lattice lattice;
        arena_.clear();
        for (auto [word, node] : words) {
            Structure whole = unifier_.copy(node);
            lattice.links.push_back(
                {lattice.end, lattice.end + 1,
                 whole ? arena_.store(whole) : sentence_.edges[word].structure});
            ++lattice.end;
        }
        lattice.vertices = lattice.end + 1;
        mapper_.apply(lattice);
        lattice.sort();
        std::vector<std::string> found;
        for (Word vertex = lattice.start; vertex != lattice.end;) {
            auto next = std::find_if(lattice.links.begin(), lattice.links.end(),
                                     [&](const Link& link) { return link.start == vertex; });
            if (next == lattice.links.end()) break;
            for (std::string& word : strings(next->structure)) found.push_back(std::move(word));
            vertex = next->end;
        }
        return found;
    }

    Grammar& grammar_;
    const ParserSetup& setup_;
    RuleSet& rules_;
    const Morphology& morphology_;
    Unifier& unifier_;
    Sentence& sentence_;
    Mapper mapper_;
    Arena arena_;
    std::unordered_map<Word, Word> numbers_;
};

}  // namespace tfs
