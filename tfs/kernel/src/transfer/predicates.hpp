// Which of the predicates that rules ask for an MRS's predicate will do for.
#pragma once

#include "transfer/rule.hpp"
#include "unification/table.hpp"

namespace tfs {

// For a predicate as written: nothing if no hierarchy has it, and otherwise the numbers of those
// that it matches by name. These are the regular expressions, and with a SEM-I all others too.
using NameMatcher = std::function<std::optional<std::vector<Word>>(const std::string&)>;

class Predicates {
public:
    Predicates(Grammar& grammar, const MrsSetup& setup, const RuleReader& reader,
               NameMatcher by_name)
        : grammar_(grammar), setup_(setup), reader_(reader), by_name_(std::move(by_name)) {}

    std::vector<Type> wanted;

    Word number(Type type) {
        auto [place, is_new] = numbers_.try_emplace(type, static_cast<Word>(wanted.size()));
        if (is_new) wanted.push_back(type);
        if (is_new && !grammar_.types.is_literal(type)) general_.push_back(place->second);
        return place->second;
    }
    // That of a predication's string, if some rule asks for just it.
    Word own_number(const Graph& graph, const Graph::Predication& predication) const {
        auto known = numbers_.find(type_of(graph, predication));
        return known == numbers_.end() ? kNone : known->second;
    }
    bool is_plain_string(Word number) const {
        return !setup_.normalise_predicates && grammar_.types.is_literal(wanted[number]) &&
               !reader_.is_regex(wanted[number]);
    }

    // In ascending order. The list lasts until `forget`.
    const std::vector<Word>& matches(const Graph& graph, const Graph::Predication& predication) {
        Type type = type_of(graph, predication);
        Key key = key_of(predication.name, type);
        if (auto known = matches_.find(key); known != matches_.end()) return known->second;
        std::optional<std::vector<Word>> found = by_name_(grammar_.types.text(predication.name));
        if (found && !setup_.normalise_predicates) add_by_type(type, *found);
        if (found) std::sort(found->begin(), found->end());
        if (found && !found->empty() && found->back() >= wanted.size())
            throw std::out_of_range("no such predicate");
        return matches_[key] = found.value_or(std::vector<Word>{});
    }

    void forget() { matches_.clear(); }

private:
    Type type_of(const Graph& graph, const Graph::Predication& predication) const {
        const Word* value =
            grammar_.shapes.follow(&graph.words[predication.node], setup_.predicate);
        return value ? *value : kTop;
    }

    void add_by_type(Type type, std::vector<Word>& found) {
        Types& types = grammar_.types;
        for (Word number : general_)
            if (types.meet(type, wanted[number]) != kNone) found.push_back(number);
        if (auto same = numbers_.find(type); same != numbers_.end() && types.is_literal(type))
            found.push_back(same->second);
        if (!types.is_literal(type) && types.subsumes(type, types.string_type()))
            for (Word number = 0; number < wanted.size(); ++number)
                if (is_plain_string(number)) found.push_back(number);
    }

    Grammar& grammar_;
    const MrsSetup& setup_;
    const RuleReader& reader_;
    NameMatcher by_name_;
    std::unordered_map<Type, Word> numbers_;
    std::vector<Word> general_;  // those that are types, and not strings
    std::unordered_map<Key, std::vector<Word>> matches_;
};

}  // namespace tfs
