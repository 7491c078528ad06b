// One MRS, from its predications to trees and strings. The caller asks for the stages one by one.
#pragma once

#include "chart/search.hpp"
#include "generation/chart.hpp"
#include "generation/speller.hpp"
#include "words/orthography.hpp"

namespace tfs {

// An instance that did not unify with the predications assigned to it: which one, and the clash.
using Refusal = std::tuple<Word, Word, Path, std::string, std::string>;

// What became of an MRS's predications, for saying why nothing was generated.
struct Account {
    std::vector<bool> assigned, fitted;  // to some entry or rule; and unified with it
    std::vector<Refusal> refusals;
    std::vector<Word> left_by_largest;  // what the phrase that has most of them lacks
    std::vector<Word> complete;         // the edges of the phrases that have all
    std::vector<Word> looping_rules;    // within a phrase that a root accepts
};

class Generator : public Search {
public:
    Generator(Grammar& grammar, ParserSetup setup, GeneratorSetup own, Matcher matcher)
        : Search(grammar, std::move(setup), std::move(matcher), Kind::both),
          own_(std::move(own)),
          index(grammar, setup_.mrs.value(), own_, sentence),
          graphs_(grammar, *setup_.mrs, setup_.lists, unifier_),
          tokens_(grammar, setup_, unifier_, sentence),
          morphology_(setup_, builder_.rules, sentence),
          orthography_(grammar, setup_, unifier_, tokens_, builder_.rules, morphology_),
          speller_(grammar, setup_, builder_.rules, morphology_, matcher_, unifier_, sentence),
          chart_(grammar, setup_, own_, sentence) {
        builder_.spell = [this](Word rule, Node mother, Node daughter, Word length) {
            return orthography_.inflect(rule, mother, daughter, length);
        };
    }

private:
    GeneratorSetup own_;

public:
    SemanticIndex index;

    // Begins an item. For each predication come the predicates that it calls for, and the generic
    // entries to fall back on. A trigger is an entry, with any constraint on it.
    Outcome look_up(const Graph& graph, const std::vector<std::vector<Type>>& related,
                    const std::vector<std::vector<Word>>& generics,
                    const std::vector<std::pair<Word, Structure>>& triggers, const Limits& limits) {
        begin(limits);
        account_ = {};
        entries_.clear();
        if (remembered_.bytes() > kRememberedBytes) {
            expanded_.clear();
            remembered_.clear();
        }
        is_ready_ = false;
        return guarded([&](Outcome&) {
            std::size_t size = graph.predications.size();
            account_.assigned.resize(size);
            account_.fitted.resize(size);
            chart_.begin(graph, graphs_);
            for (auto& [sign, chosen] : index.assignments(graph, related))
                add_sign(sign, graph, chosen);
            for (Word at = 0; at < size; ++at)
                if (Type constant = index.constant(graph, at);
                    constant != kNone && !account_.assigned[at])
                    for (Word generic : generics[at]) add_generic(generic, constant, graph, at);
            for (Word sign : index.empty)
                if (Word rule = speller_.rule_number(sign); rule != kNone)
                    chart_.add_rule(rule, {}, {}, setup_);
            for (auto [entry, constraint] : triggers) add_triggered(entry, constraint);
            is_ready_ = std::count(account_.fitted.begin(), account_.fitted.end(), false) == 0;
        });
    }

    // The string and the derivation of each tree.
    std::pair<Outcome, std::vector<std::pair<std::string, std::string>>> spell(
        const std::vector<Word>& edges, const Model* model) {
        std::optional<Scorer> scorer;
        if (model) scorer.emplace(*model, grammar_.types, sentence);
        std::vector<std::pair<std::string, std::string>> found;
        Outcome outcome = guarded([&](Outcome&) {
            for (Word edge : edges) {
                std::vector<std::string> forms;
                speller_.add_forms(edge, forms);
                found.emplace_back(
                    speller_.text(edge, forms),
                    reader_.derivation(edge, scorer ? &*scorer : nullptr, forms.data()));
            }
        });
        return {outcome, found};
    }

    Account account() {
        Account found = account_;
        auto largest = std::max_element(
            chart_.facts.begin(), chart_.facts.end(),
            [](auto& a, auto& b) { return a.covered.count() < b.covered.count(); });
        for (Word at = 0; at < found.fitted.size(); ++at)
            if (largest == chart_.facts.end() || !largest->covered[at])
                found.left_by_largest.push_back(at);
        std::vector<Word> pending;
        for (Word phrase : chart_.complete()) {
            found.complete.push_back(chart_.phrases[phrase].edge);
            if (reader_.first_root(chart_.phrases[phrase].structure) != kNone)
                pending.push_back(phrase);
        }
        std::vector<char> seen(chart_.phrases.size());
        while (!pending.empty()) {
            Word phrase = pending.back();
            pending.pop_back();
            if (std::exchange(seen[phrase], true)) continue;
            if (Word rule = chart_.facts[phrase].looping_rule; rule != kNone)
                found.looping_rules.push_back(rule);
            for (const Derivation& way : chart_.phrases[phrase].derivations)
                pending.insert(pending.end(), way.daughters, way.daughters + chart_.arity(way));
        }
        return found;
    }

private:
    static constexpr std::size_t kMostRefusals = 2000, kRememberedBytes = 8 << 20;

    const std::vector<Word>& complete_phrases() override {
        return is_ready_ ? chart_.build() : chart_.complete();
    }
    PackedChart& chart() override { return chart_; }

    // Trees are rebuilt from entries as the lexicon has them.
    Word plain_edge(Word entry, Structure structure) {
        Word edge = sentence.add(Stage::word, entry, 0, 0, structure);
        sentence.edges[edge].tokens =
            static_cast<Word>(speller_.strings(sentence.edges[edge].structure).size());
        return edge;
    }
    Word plain_edge(Word entry) {
        if (auto known = entries_.find(entry); known != entries_.end()) return known->second;
        Structure& structure = expanded_[entry];
        if (!structure) structure = remembered_.store(expand_sound(grammar_, entry));
        return entries_[entry] = plain_edge(entry, structure);
    }

    void add_sign(Word sign, const Graph& graph, const std::vector<Word>& chosen) {
        Word rule = speller_.rule_number(sign);
        if (rule == kNone) return add_word(plain_edge(sign), graph, chosen);
        if (Structure structure =
                specialised(sign, builder_.rules[rule].structure, own_.rule_rels, graph, chosen))
            chart_.add_rule(rule, structure, coverage(chosen), setup_);
    }

    void add_word(Word edge, const Graph& graph, const std::vector<Word>& chosen) {
        const Edge& entry = sentence.edges[edge];
        if (Structure structure =
                specialised(entry.instance, entry.structure, own_.entry_rels, graph, chosen))
            chart_.add_word(edge, structure, coverage(chosen));
    }

    // The constant becomes its spelling.
    void add_generic(Word entry, Type constant, const Graph& graph, Word predication) {
        if (index.size(entry) != 1) return;
        Structure expanded = expand_sound(grammar_, entry);
        unifier_.reset();
        Node root = unifier_.mount(expanded);
        Path spelling = setup_.orth;
        spelling.push_back(setup_.lists.first);
        for (const Path* path : {&spelling, &own_.entry_constant}) {
            Node place = unifier_.follow(root, *path);
            if (place == kNone) return;
            unifier_.overwrite_type(place, constant);
        }
        add_word(plain_edge(entry, sentence.arena.store(unifier_.copy(root))), graph,
                 {predication});
    }

    void add_triggered(Word entry, Structure constraint) {
        Word edge = plain_edge(entry);
        unifier_.reset();
        Node root = unifier_.mount(sentence.edges[edge].structure);
        if (constraint && !unifier_.unify(root, unifier_.mount(constraint))) return;
        if (Structure structure = unifier_.copy(root, &chart_.restrictor()))
            chart_.add_word(edge, structure, {});
    }

    static Coverage coverage(const std::vector<Word>& chosen) {
        Coverage covered;
        for (Word predication : chosen) covered.set(predication);
        return covered;
    }

    Structure specialised(Word instance, Structure sign, const Path& rels, const Graph& graph,
                          const std::vector<Word>& chosen) {
        for (Word predication : chosen) account_.assigned[predication] = true;
        sentence.tick();
        unifier_.reset();
        Node root = unifier_.mount(sign), input = unifier_.mount(graph.structure());
        std::vector<const Word*> own = graphs_.elements(sign.words, rels);
        for (std::size_t at = 0; at < chosen.size(); ++at) {
            if (unifier_.unify(root + static_cast<Node>(own.at(at) - sign.words),
                               input + graph.predications[chosen[at]].node))
                continue;
            const Clash& clash = unifier_.clash;
            if (clash.left != kNone && account_.refusals.size() < kMostRefusals)
                account_.refusals.emplace_back(
                    instance, chosen[at],
                    Path(clash.reversed_path.rbegin(), clash.reversed_path.rend()),
                    graphs_.name(clash.left), graphs_.name(clash.right));
            return {};
        }
        Structure result = unifier_.copy(root, &chart_.restrictor());
        for (Word predication : chosen)
            if (result) account_.fitted[predication] = true;
        return result;
    }

    Graphs graphs_;
    Tokens tokens_;
    Morphology morphology_;
    Orthography orthography_;
    Speller speller_;
    GenerationChart chart_;
    std::unordered_map<Word, Word> entries_;  // their plain edges
    std::unordered_map<Word, Structure> expanded_;
    Arena remembered_;
    Account account_;
    bool is_ready_ = false;  // each predication has a sign, so the chart is worth building
};

}  // namespace tfs
