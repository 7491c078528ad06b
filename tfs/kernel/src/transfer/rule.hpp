// A rule that rewrites MRSs, made ready for matching.
#pragma once

#include "semantics/graph.hpp"
#include "sentence/rules.hpp"

namespace tfs {

// What the VPM makes of a variable's type: a number for its external name, the type that this name
// is mapped back to, and whether the external name is itself in a hierarchy.
using SortFacts = std::tuple<Word, Type, bool>;

class Sorts {
public:
    explicit Sorts(std::function<SortFacts(const std::string&)> describe, const Graphs& graphs)
        : describe_(std::move(describe)), graphs_(graphs) {}

    const SortFacts& operator[](Type type) {
        auto known = known_.find(type);
        return known != known_.end() ? known->second : known_[type] = describe_(graphs_.name(type));
    }
    void forget() { known_.clear(); }

private:
    std::function<SortFacts(const std::string&)> describe_;
    const Graphs& graphs_;
    std::unordered_map<Type, SortFacts> known_;
};

// Nodes are positions in `structure`.
struct RewritingRule {
    // A predication or a handle constraint that the MRS must have.
    struct Step {
        Node node, low = kNone;  // `low` only for a constraint, whose high end is `node`
        Type wanted = kNone;     // the predicate, or the relation's name
        bool is_consumed = false;
        Word predicate = kNone;  // its number among those of all rules

        bool is_predication() const { return low == kNone; }
    };
    // A way from something matched to a node. Without a step, it starts in the hook.
    struct Place {
        Word step, end;
        Path path;
    };
    // A member of FLAGS.EQUAL or FLAGS.SUBSUME.
    struct Check {
        Type type;
        bool is_equality;
        std::vector<Place> places{};
    };

    Word instance;
    Structure structure;
    bool is_optional = false;
    std::vector<Step> steps{};  // INPUT and CONTEXT, and from `filter` on FILTER
    Word filter = 0;
    std::vector<std::pair<Graph::Hook, Node>> hooks{};
    std::vector<Check> checks{};
    std::vector<Node> arguments{};  // of INPUT and CONTEXT; dropped if they match nothing
    Graph output{};
    const Word *output_root = nullptr, *overrides = nullptr;
    const Word *trigger = nullptr, *trigger_constraint = nullptr;

    Node position(const Word* node) const {
        return node ? static_cast<Node>(node - structure.words) : kNone;
    }
};

class RuleReader {
public:
    RuleReader(Grammar& grammar, const MrsSetup& setup, Graphs& graphs, Sorts& sorts,
               Unifier& unifier)
        : grammar_(grammar),
          shapes_(grammar.shapes),
          setup_(setup),
          graphs_(graphs),
          sorts_(sorts),
          unifier_(unifier) {
        for (const char* name : {"INPUT", "CONTEXT", "FILTER", "OUTPUT"})
            parts_.push_back(grammar.feature(name));
    }

    // Nothing, if the rule has a fault. The compiler has said so.
    std::optional<RewritingRule> read(Word instance) {
        Failure failure;
        Structure expanded = grammar_.expand_instance(instance, {}, failure);
        if (!expanded) return {};
        RewritingRule rule{instance, arena_.store(with_plain_variables(expanded))};
        std::array<Graph, 4> parts;
        for (std::size_t at = 0; at < parts.size(); ++at) parts[at] = part(rule, at);
        add_steps(rule, {&parts[kInput], &parts[kContext]}, &parts[kInput]);
        rule.filter = static_cast<Word>(rule.steps.size());
        add_steps(rule, {&parts[kFilter]}, nullptr);
        for (Graph::Hook place : {Graph::top, Graph::index})
            for (int at : {kInput, kContext})
                if (parts[at].hook[place] != kNone)
                    rule.hooks.emplace_back(place, parts[at].hook[place]);
        for (int at : {kInput, kContext}) add_arguments(rule, parts[at], rule.arguments);
        rule.output = parts[kOutput];
        const Word *root = rule.structure.words, *flags = follow(root, "FLAGS");
        rule.output_root = shapes_.follow(root, parts_[kOutput]);
        rule.overrides = follow(root, kOverrides);
        rule.trigger = follow(flags, "TRIGGER");
        rule.trigger_constraint = follow(flags, "TRIGGER-CONSTRAINT");
        const Word* optional = follow(flags, "OPTIONAL");
        rule.is_optional = optional && graphs_.name(*optional) == "+";
        for (bool is_equality : {true, false})
            for (const Word* node :
                 graphs_.elements(follow(flags, is_equality ? "EQUAL" : "SUBSUME"), {}))
                rule.checks.push_back({*node, is_equality, places(rule, node)});
        return rule;
    }

    bool is_regex(Type type) const {
        return grammar_.types.is_literal(type) && grammar_.types.text(type).compare(0, 1, "~") == 0;
    }

    // A regular expression is matched by other means, and must not hinder unification.
    void blank_regexes(RewritingRule& rule) const {
        for (const RewritingRule::Step& step : rule.steps)
            if (step.is_predication() && step.wanted != kNone && is_regex(step.wanted))
                *const_cast<Word*>(
                    shapes_.follow(rule.structure.words + step.node, setup_.predicate)) = kTop;
    }

private:
    enum { kInput, kContext, kFilter, kOutput };

    const Word* follow(const Word* node, const char* feature) const {
        return shapes_.follow(node, grammar_.feature(feature));
    }

    // The names of its predications and constraints are left as types.
    Graph part(const RewritingRule& rule, std::size_t number) const {
        const Word* root = shapes_.follow(rule.structure.words, parts_[number]);
        auto at = [&](const Word* node, const auto& path) {
            return rule.position(shapes_.follow(node, path));
        };
        Graph graph;
        graph.hook = {at(root, setup_.top), at(root, setup_.index), at(root, setup_.xarg)};
        for (const Word* node : graphs_.elements(root, setup_.rels)) {
            const Word* predicate = shapes_.follow(node, setup_.predicate);
            graph.predications.push_back({rule.position(node), predicate ? *predicate : kNone});
        }
        for (const Word* node : graphs_.elements(root, setup_.hcons))
            if (at(node, setup_.high) != kNone && at(node, setup_.low) != kNone)
                graph.hcons.push_back({at(node, setup_.high), *node, at(node, setup_.low)});
        return graph;
    }

    void add_arguments(const RewritingRule& rule, const Graph& part,
                       std::vector<Node>& found) const {
        for (Node node : part.hook)
            if (node != kNone) found.push_back(node);
        for (const Graph::Predication& predication : part.predications) {
            const Word* node = rule.structure.words + predication.node;
            for (Word arc = 0; arc < shapes_.arity(node[1]); ++arc)
                if (graphs_.is_role(shapes_.feature(node[1], arc)))
                    found.push_back(rule.position(child(node, arc)));
        }
        for (const Graph::Constraint& link : part.hcons)
            found.insert(found.end(), {link.left, link.right});
    }

    // Variables are as general as an MRS that came through the VPM has them, and the two ends of a
    // qeq do not share their skolem string.
    Structure with_plain_variables(Structure expanded) {
        RewritingRule draft{kNone, expanded};
        std::vector<Node> nodes;
        for (std::size_t at = 0; at < parts_.size(); ++at)
            add_arguments(draft, part(draft, at), nodes);
        std::sort(nodes.begin(), nodes.end());
        nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
        unifier_.reset();
        unifier_.mount(expanded);
        for (Node node : nodes) {
            Type type = *unifier_.view(node);
            if (!graphs_.is_variable(type)) continue;
            if (Type plain = std::get<1>(sorts_[type]); plain != kNone)
                unifier_.overwrite_type(node, plain);
            graphs_.reskolemise(node, grammar_.types.string_type());
        }
        return unifier_.copy(0);
    }

    static void add_steps(RewritingRule& rule, std::initializer_list<const Graph*> parts,
                          const Graph* consumed) {
        for (const Graph* part : parts)
            for (const Graph::Predication& predication : part->predications)
                rule.steps.push_back({predication.node, kNone, predication.name, part == consumed});
        for (const Graph* part : parts)
            for (const Graph::Constraint& link : part->hcons)
                rule.steps.push_back({link.left, link.right, link.relation, part == consumed});
    }

    // In the order in which ACE unifies them: the last one that the MRS has is what counts.
    std::vector<RewritingRule::Place> places(const RewritingRule& rule, const Word* wanted) const {
        std::vector<RewritingRule::Place> found;
        Path path;
        auto search = [&](Node start, Word step, Word end) {
            find_paths(rule.structure.words + start, wanted, path,
                       [&] { found.push_back({step, end, path}); });
        };
        for (Word at = 0; at < rule.steps.size(); ++at)
            if (rule.steps[at].is_predication()) search(rule.steps[at].node, at, 0);
        for (auto [place, node] : rule.hooks) search(node, kNone, place);
        for (Word at = 0; at < rule.steps.size(); ++at)
            for (Word end = 0; end < 2 && !rule.steps[at].is_predication(); ++end)
                search(end ? rule.steps[at].low : rule.steps[at].node, at, end);
        return found;
    }

    template <typename Found>
    void find_paths(const Word* node, const Word* wanted, Path& path, const Found& found) const {
        if (node == wanted) return found();
        for (Word arc = 0; arc < shapes_.arity(node[1]) && path.size() < kDeepestProperty; ++arc) {
            path.push_back(shapes_.feature(node[1], arc));
            find_paths(child(node, arc), wanted, path, found);
            path.pop_back();
        }
    }

    static constexpr std::size_t kDeepestProperty = 8;

    Grammar& grammar_;
    const Shapes& shapes_;
    const MrsSetup& setup_;
    Graphs& graphs_;
    Sorts& sorts_;
    Unifier& unifier_;
    Path parts_;
    Arena arena_;
};

}  // namespace tfs
