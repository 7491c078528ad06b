// An MRS as feature structures, which rules can match and entries can be unified with.
#pragma once

#include <array>
#include <stdexcept>
#include <variant>

#include "semantics/mrs.hpp"

namespace tfs {

// Nodes are positions in `words`. Before `Graphs::finish`, they are in the workspace.
struct Graph {
    struct Predication {
        Node node;
        Type name;  // a literal: the predicate as the MRS has it, with any quotes
        int start = -1, end = -1;
    };
    struct Constraint {
        Node left;
        Type relation;  // a literal
        Node right;
    };
    enum Hook { top, index, xarg };

    std::array<Node, 3> hook{kNone, kNone, kNone};
    std::vector<Predication> predications;
    std::vector<Constraint> hcons, icons;
    std::vector<Node> variables;
    std::vector<Word> words;

    Structure structure() const { return {words.data(), static_cast<Word>(words.size())}; }

    std::vector<Node*> nodes() {
        std::vector<Node*> found;
        for (Node& node : hook)
            if (node != kNone) found.push_back(&node);
        for (Predication& predication : predications) found.push_back(&predication.node);
        for (auto* list : {&hcons, &icons})
            for (Constraint& link : *list) found.insert(found.end(), {&link.left, &link.right});
        for (Node& node : variables) found.push_back(&node);
        return found;
    }
};

// An MRS on its way in or out. Variables are numbered, and a constant is a variable of its own.
template <typename Value, typename Name>
struct Listed {
    using Variable = std::pair<Value, std::vector<std::pair<Name, Value>>>;
    using Predication =
        std::tuple<std::string, int, int, std::vector<std::pair<std::string, Word>>>;
    using Constraint = std::tuple<Word, std::string, Word>;
    using Mrs = std::tuple<std::vector<Word>, std::vector<Predication>, std::vector<Constraint>,
                           std::vector<Constraint>, std::vector<Variable>>;
};
using TypeOrString = std::variant<Type, std::string>;
using Incoming = Listed<TypeOrString, std::vector<std::string>>;
using Outgoing = Listed<std::string, std::string>;

// Which variable, or else which predication, does not fit the grammar's types, and where.
using Misfit = std::tuple<Word, Word, std::vector<std::string>, std::string, std::string>;

class Graphs {
public:
    Graphs(Grammar& grammar, const MrsSetup& setup, ListFeatures lists, Unifier& unifier)
        : grammar_(grammar),
          types_(grammar.types),
          shapes_(grammar.shapes),
          setup_(setup),
          lists_(lists),
          unifier_(unifier),
          relation_type_(grammar.type("relation")) {}

    bool is_variable(Type type) const {
        return setup_.variable_type != kNone && !types_.is_literal(type) &&
               types_.subsumes(setup_.variable_type, type);
    }
    bool is_role(Feature feature) const {
        const Path& deleted = setup_.deleted_roles;
        return feature != setup_.predicate && !std::count(deleted.begin(), deleted.end(), feature);
    }
    std::vector<const Word*> elements(const Word* semantics, const Path& path) const {
        return shapes_.elements(shapes_.follow(semantics, path), lists_.first, lists_.rest);
    }
    std::string name(Type type) const {
        std::string text;
        grammar_.append_name(text, type);
        return text;
    }
    Type predicate_name(Type type) {
        std::string text;
        append_predicate(text, grammar_, setup_, type);
        return types_.literal(text);
    }

    // `predicates` has the value of PRED for each predication.
    std::variant<Graph, Misfit> build(const Incoming::Mrs& mrs,
                                      const std::vector<TypeOrString>& predicates) {
        auto& [hook, predications, hcons, icons, variables] = mrs;
        unifier_.reset();
        Graph graph;
        std::unordered_set<Node> inferred;
        std::vector<Node> nodes;
        for (auto& [sort, properties] : variables) {
            Node node = nodes.emplace_back(unifier_.leaf(type_of(sort)));
            if (std::holds_alternative<std::string>(sort)) continue;
            graph.variables.push_back(node);
            for (auto& [path, value] : properties) {
                Node place = node;
                for (const std::string& step : path)
                    place = unifier_.ensure_arc(place, feature(step));
                unifier_.overwrite_type(place, type_of(value));
            }
            if (setup_.skolem != kNone) unifier_.ensure_arc(node, setup_.skolem);
            if (!grammar_.infer_types(unifier_, node, inferred))
                return misfit(static_cast<Word>(nodes.size() - 1), kNone);
        }
        for (auto& [predicate, start, end, roles] : predications) {
            Word number = static_cast<Word>(graph.predications.size());
            Arcs arcs;
            for (auto& [role, value] : roles) arcs.emplace_back(feature(role), nodes.at(value));
            Node node = predication(type_of(predicates.at(number)), arcs, inferred);
            if (node == kNone) return misfit(kNone, number);
            graph.predications.push_back({node, types_.literal(predicate), start, end});
        }
        for (std::size_t at = 0; at < graph.hook.size(); ++at)
            if (hook.at(at) != kNone) graph.hook[at] = nodes.at(hook[at]);
        for (auto [given, list] : {std::pair{&hcons, &graph.hcons}, {&icons, &graph.icons}})
            for (auto& [left, relation, right] : *given)
                list->push_back({nodes.at(left), types_.literal(relation), nodes.at(right)});
        if (!finish(graph)) throw TooLarge{};
        return graph;
    }

    // With `afresh`, a predication has just the type that its roles imply, as it would on input.
    Graph read(Structure sign, Type top_sort, bool afresh) {
        unifier_.reset();
        Node base = unifier_.mount(sign);
        const Word* semantics = shapes_.follow(sign.words, setup_.semantics);
        auto node = [&](const Word* found) {
            return found ? base + static_cast<Node>(found - sign.words) : kNone;
        };
        Graph graph;
        graph.hook = {node(shapes_.follow(semantics, setup_.top)),
                      node(shapes_.follow(semantics, setup_.index)),
                      node(shapes_.follow(semantics, setup_.xarg))};
        if (Node own = graph.hook[Graph::top]; own != kNone && setup_.invent_top) {
            graph.hook[Graph::top] = unifier_.leaf(top_sort);
            if (!setup_.top_relation.empty())
                graph.hcons.push_back(
                    {graph.hook[Graph::top], types_.literal(setup_.top_relation), own});
        }
        std::unordered_set<Node> inferred;
        for (const Word* found : elements(semantics, setup_.rels)) {
            const Word* value = shapes_.follow(found, setup_.predicate);
            Type predicate = value ? *value : kTop;
            Node own = node(found);
            if (afresh) {
                Arcs roles;
                for (auto arc : unifier_.arcs(own))
                    if (is_role(arc.first)) roles.push_back(arc);
                Node rebuilt =
                    predication(setup_.normalise_predicates ? kTop : predicate, roles, inferred);
                if (rebuilt != kNone) own = rebuilt;
            }
            auto [start, end] = span_of(found, grammar_, setup_);
            graph.predications.push_back({own, predicate_name(predicate), start, end});
        }
        auto add_links = [&](const Path& path, Feature left, Feature right, auto& list) {
            for (const Word* link : elements(semantics, path)) {
                Node from = node(shapes_.follow(link, left)),
                     to = node(shapes_.follow(link, right));
                if (from != kNone && to != kNone)
                    list.push_back({from, types_.literal(name(*link)), to});
            }
        };
        add_links(setup_.hcons, setup_.high, setup_.low, graph.hcons);
        if (setup_.icons)
            add_links(*setup_.icons, setup_.icons_left, setup_.icons_right, graph.icons);
        if (!finish(graph)) throw TooLarge{};
        find_variables(graph);
        return graph;
    }

    // Takes a graph out of the workspace. False if it is cyclic.
    bool finish(Graph& graph) {
        std::vector<Node*> nodes = graph.nodes();
        Node filler = kNone;  // a structure without nodes could not be mounted
        if (nodes.empty()) nodes.push_back(&(filler = unifier_.leaf(kTop)));
        Structure result = unifier_.copy_all(nodes);
        if (result) graph.words.assign(result.words, result.words + result.size);
        return bool(result);
    }

    Graph mount(const Graph& graph) {
        Graph mounted{graph.hook,  graph.predications, graph.hcons,
                      graph.icons, graph.variables,    {}};
        Node base = unifier_.mount(graph.structure());
        for (Node* node : mounted.nodes()) *node += base;
        return mounted;
    }

    // Lists all of them anew, with those that only a predication's type has brought in.
    void find_variables(Graph& graph) const {
        graph.variables.clear();
        std::vector<char> seen(graph.words.size());
        auto note = [&](Node node) {
            if (node != kNone && !std::exchange(seen[node], true) && is_variable(graph.words[node]))
                graph.variables.push_back(node);
        };
        for (Node node : graph.hook) note(node);
        for (const Graph::Predication& predication : graph.predications)
            for (auto [role, value] : roles(graph, predication)) note(value);
        for (auto* list : {&graph.hcons, &graph.icons})
            for (const Graph::Constraint& link : *list) {
                note(link.left);
                note(link.right);
            }
    }

    Arcs roles(const Graph& graph, const Graph::Predication& predication) const {
        const Word* node = &graph.words[predication.node];
        Arcs found;
        for (Word arc = 0; arc < shapes_.arity(node[1]); ++arc)
            if (Feature role = shapes_.feature(node[1], arc); is_role(role))
                found.emplace_back(role, static_cast<Node>(child(node, arc) - graph.words.data()));
        return found;
    }

    // A variable in the workspace gets a skolem string of its own, shared with no other node.
    void reskolemise(Node variable, Type skolem) {
        if (setup_.skolem == kNone) return;
        Arcs arcs{{setup_.skolem, unifier_.leaf(skolem)}};
        for (auto arc : unifier_.arcs(variable))
            if (arc.first != setup_.skolem) arcs.push_back(arc);
        unifier_.redirect(variable, unifier_.compose(*unifier_.view(variable), arcs));
    }

    // No two variables will unify any more, except the two ends of a handle constraint.
    Graph skolemised(const Graph& source) {
        unifier_.reset();
        Graph graph = mount(source);
        std::unordered_map<Node, Type> skolems;
        for (Word at = 0; at < graph.variables.size(); ++at)
            skolems[graph.variables[at]] = types_.skolem(at);
        for (const Graph::Constraint& link : graph.hcons)
            if (skolems.count(link.right)) skolems[link.left] = skolems[link.right];
        for (Node variable : graph.variables) reskolemise(variable, skolems[variable]);
        if (!finish(graph)) throw TooLarge{};
        return graph;
    }

    Outgoing::Mrs list(const Graph& graph) const {
        Outgoing::Mrs mrs;
        std::unordered_map<Node, Word> numbers;
        auto number = [&](Node node) {
            if (node == kNone) return kNone;
            auto [place, is_new] = numbers.try_emplace(node, static_cast<Word>(numbers.size()));
            if (is_new) {
                const Word* value = &graph.words[node];
                auto& [sort, properties] = std::get<4>(mrs).emplace_back();
                if (is_variable(*value)) {
                    sort = name(*value);
                    list_properties(value, "", properties);
                } else {
                    properties.emplace_back("", name(*value));
                }
            }
            return place->second;
        };
        std::get<0>(mrs) = {number(graph.hook[Graph::top]), number(graph.hook[Graph::index])};
        for (const Graph::Predication& predication : graph.predications) {
            auto& listed = std::get<3>(std::get<1>(mrs).emplace_back(Outgoing::Predication{
                types_.text(predication.name), predication.start, predication.end, {}}));
            for (auto [role, value] : ranked(roles(graph, predication)))
                listed.emplace_back(feature_name(role), number(value));
        }
        for (auto [links, listed] :
             {std::pair{&graph.hcons, &std::get<2>(mrs)}, {&graph.icons, &std::get<3>(mrs)}})
            for (const Graph::Constraint& link : *links) {
                Word left = number(link.left);
                listed->emplace_back(left, types_.text(link.relation), number(link.right));
            }
        return mrs;
    }

private:
    Type type_of(const TypeOrString& value) {
        if (auto* text = std::get_if<std::string>(&value)) return types_.literal(*text);
        if (std::get<Type>(value) >= types_.count()) throw std::out_of_range("no such type");
        return std::get<Type>(value);
    }

    Feature feature(const std::string& name) const {
        Feature known = grammar_.feature(name);
        if (known == kNone) throw std::out_of_range("no such feature");
        return known;
    }
    const std::string& feature_name(Feature feature) const {
        return grammar_.feature_names[feature];
    }

    Node predication(Type predicate, Arcs arcs, std::unordered_set<Node>& inferred) {
        if (setup_.predicate != kNone)
            arcs.emplace_back(setup_.predicate, unifier_.leaf(predicate));
        Node node = unifier_.compose(relation_type_ == kNone ? kTop : relation_type_, arcs);
        return grammar_.infer_types(unifier_, node, inferred) ? node : kNone;
    }

    Misfit misfit(Word variable, Word predication) const {
        const Clash& clash = unifier_.clash;
        std::vector<std::string> path;
        for (auto step = clash.reversed_path.rbegin(); step != clash.reversed_path.rend(); ++step)
            path.push_back(feature_name(*step));
        auto shown = [&](Type type) { return type == kNone ? "" : name(type); };
        return {variable, predication, path, shown(clash.left), shown(clash.right)};
    }

    Arcs ranked(Arcs arcs) const {
        auto rank = [&](Feature feature) {
            return feature == setup_.label ? 0 : 1 + setup_.feature_ranks[feature];
        };
        std::sort(arcs.begin(), arcs.end(),
                  [&](auto a, auto b) { return rank(a.first) < rank(b.first); });
        return arcs;
    }

    void list_properties(const Word* node, const std::string& prefix,
                         std::vector<std::pair<std::string, std::string>>& found) const {
        Arcs arcs;
        for (Word arc = 0; arc < shapes_.arity(node[1]); ++arc)
            if (shapes_.feature(node[1], arc) != setup_.skolem)
                arcs.emplace_back(shapes_.feature(node[1], arc), arc);
        for (auto [feature, arc] : ranked(arcs)) {
            const Word* value = child(node, arc);
            if (value[1] == kLeaf)
                found.emplace_back(prefix + feature_name(feature), name(*value));
            else
                list_properties(value, prefix + feature_name(feature) + '.', found);
        }
    }

    Grammar& grammar_;
    Types& types_;
    const Shapes& shapes_;
    const MrsSetup& setup_;
    ListFeatures lists_;
    Unifier& unifier_;
    Type relation_type_;
};

}  // namespace tfs
