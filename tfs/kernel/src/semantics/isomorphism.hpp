// Whether two MRSs are the same but for the order of their parts and the names of their variables.
#pragma once

#include "semantics/graph.hpp"
#include "unification/table.hpp"

namespace tfs {

// Colours spread between variables and the items that use them, until few are alike. Then a search
// settles it.
class Fingerprint {
public:
    Fingerprint(const Graph& graph, const Graphs& graphs, const Shapes& shapes, Feature skolem) {
        std::unordered_map<Node, Word> numbers;
        for (Node variable : graph.variables) {
            numbers[variable] = static_cast<Word>(colours_.size());
            colours_.push_back(
                mixed(described(&graph.words[variable], shapes, skolem), graph.words[variable]));
        }
        auto add = [&](Key label, const Arcs& arcs) {
            Item& item = items_.emplace_back(Item{label, {}});
            for (auto [role, value] : arcs) {
                auto known = numbers.find(value);
                if (known != numbers.end()) item.variables.push_back(known->second);
                item.colour = mixed(
                    item.colour, key_of(role, known == numbers.end() ? graph.words[value] : kNone));
            }
        };
        for (Word at = 0; at < graph.hook.size(); ++at)
            if (graph.hook[at] != kNone) add(0, {{at, graph.hook[at]}});
        for (const Graph::Predication& predication : graph.predications)
            add(key_of(1, predication.name), graphs.roles(graph, predication));
        for (auto [kind, list] : {std::pair{2, &graph.hcons}, {3, &graph.icons}})
            for (const Graph::Constraint& link : *list)
                add(key_of(kind, link.relation), {{0, link.left}, {1, link.right}});
        for (int round = 0; round < kRounds; ++round) spread();
        for (const Item& item : items_) key += item.colour;
    }

    Key key = 0;

    bool operator==(const Fingerprint& other) const {
        if (key != other.key || items_.size() != other.items_.size() ||
            colours_.size() != other.colours_.size())
            return false;
        std::vector<char> used(items_.size());
        return pair_from(0, other, std::vector<Word>(2 * colours_.size(), kNone), used);
    }

private:
    static constexpr int kRounds = 4;

    struct Item {
        Key colour;
        std::vector<Word> variables;
    };

    static Key described(const Word* node, const Shapes& shapes, Feature skolem) {
        Key total = 0;
        for (Word arc = 0; arc < shapes.arity(node[1]); ++arc) {
            const Word* value = child(node, arc);
            if (Feature feature = shapes.feature(node[1], arc); feature != skolem)
                total += mixed(mixed(1, feature),
                               value[1] == kLeaf ? *value : described(value, shapes, skolem));
        }
        return total;
    }

    void spread() {
        for (Item& item : items_)
            for (Word variable : item.variables)
                item.colour = mixed(item.colour, colours_[variable]);
        for (const Item& item : items_)
            for (Word at = 0; at < item.variables.size(); ++at)
                colours_[item.variables[at]] += mixed(item.colour, at);
    }

    // `images` has the partner of each of our variables, and then of each of theirs.
    bool pair_from(std::size_t next, const Fingerprint& other, const std::vector<Word>& images,
                   std::vector<char>& used) const {
        if (next == items_.size()) return true;
        const Item& item = items_[next];
        for (std::size_t at = 0; at < items_.size(); ++at) {
            const Item& partner = other.items_[at];
            if (used[at] || partner.colour != item.colour ||
                partner.variables.size() != item.variables.size())
                continue;
            std::vector<Word> more = images;
            bool agrees = true;
            for (std::size_t role = 0; agrees && role < item.variables.size(); ++role) {
                Word ours = item.variables[role], theirs = partner.variables[role];
                Word &forth = more[ours], &back = more[colours_.size() + theirs];
                agrees = forth == theirs || (forth == kNone && back == kNone);
                forth = theirs;
                back = ours;
            }
            used[at] = agrees;
            if (agrees && pair_from(next + 1, other, more, used)) return true;
            used[at] = false;
        }
        return false;
    }

    std::vector<Key> colours_;
    std::vector<Item> items_;
};

}  // namespace tfs
