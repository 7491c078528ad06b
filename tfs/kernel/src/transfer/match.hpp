// One rule against one MRS: every way in which it matches, and what it then makes.
#pragma once

#include "sentence/sentence.hpp"
#include "transfer/predicates.hpp"

namespace tfs {

class Matching {
public:
    Matching(Grammar& grammar, const MrsSetup& setup, Graphs& graphs, Sorts& sorts,
             Predicates& predicates, Unifier& unifier, Sentence& sentence, bool bridges_qeqs)
        : grammar_(grammar),
          setup_(setup),
          graphs_(graphs),
          sorts_(sorts),
          predicates_(predicates),
          unifier_(unifier),
          sentence_(sentence),
          bridges_qeqs_(bridges_qeqs) {}

    // Calls `found` while each match is in the workspace, until it returns true.
    template <typename Found>
    void each(const RewritingRule& rule, const Graph& graph, const Found& found) {
        rule_ = &rule;
        graph_ = &graph;
        offers_.clear();
        for (const Graph::Predication& predication : graph.predications)
            offers_.push_back(&predicates_.matches(graph, predication));
        for (Word at = 0; at < rule.filter; ++at)
            if (rule.steps[at].is_predication() && !has_candidate(rule.steps[at])) return;
        unifier_.reset();
        unifier_.mount(graph.structure());
        base_ = unifier_.mount(rule.structure);
        chosen_.clear();
        for (auto [place, node] : rule.hooks)
            if (graph.hook[place] != kNone && !unifier_.unify(graph.hook[place], base_ + node))
                return;
        if (!variables_stay_apart()) return;
        extend(rule.filter, [&] {
            if (!rule.steps.empty() && !checks_hold()) return false;
            bool is_void = rule.filter < rule.steps.size() &&
                           extend(rule.steps.size(), [&] { return checks_hold(); });
            return !is_void && found();
        });
    }

    // A part of the rule, with what it has gained by the match. Good until the next copy.
    Structure part(const Word* node) { return unifier_.copy(base_ + rule_->position(node)); }

    // Nothing, if it would be cyclic.
    std::optional<Graph> result() {
        Unifier::Checkpoint before = unifier_.checkpoint();
        std::unordered_set<Node> unmatched;
        std::vector<char> merged = unifier_.merged();
        for (Node node : rule_->arguments)
            if (!merged[base_ + node]) unmatched.insert(base_ + node);
        if (rule_->overrides)
            overwrite(base_ + rule_->position(rule_->output_root), rule_->overrides, unmatched);
        Graph made = output(unmatched), result = graphs_.mount(*graph_);
        // Only the variables that OUTPUT mentions keep what they have gained.
        std::unordered_set<Node> mentioned(made.variables.begin(), made.variables.end());
        for (std::size_t at = 0; at < result.variables.size(); ++at)
            if (Node now = unifier_.deref(graph_->variables[at]); mentioned.count(now))
                unifier_.redirect(result.variables[at], now);
        remove_consumed(result.predications, true);
        remove_consumed(result.hcons, false);
        result.predications.insert(result.predications.end(), made.predications.begin(),
                                   made.predications.end());
        result.hcons.insert(result.hcons.end(), made.hcons.begin(), made.hcons.end());
        result.hook = made.hook;
        result.variables.clear();
        bool is_sound = graphs_.finish(result);
        unifier_.rewind(before);
        if (!is_sound) return {};
        graphs_.find_variables(result);
        return result;
    }

private:
    using Step = RewritingRule::Step;

    bool offers(Word predication, const Step& step) const {
        const std::vector<Word>& matches = *offers_[predication];
        return step.predicate == kNone ||
               std::binary_search(matches.begin(), matches.end(), step.predicate);
    }
    bool has_candidate(const Step& step) const {
        for (Word at = 0; at < offers_.size(); ++at)
            if (offers(at, step)) return true;
        return false;
    }
    bool is_taken(Word element, bool is_predication) const {
        for (std::size_t at = 0; at < chosen_.size(); ++at)
            if (chosen_[at] == element && rule_->steps[at].is_predication() == is_predication)
                return true;
        return false;
    }

    template <typename Complete>
    bool extend(std::size_t steps, const Complete& complete) {
        if (chosen_.size() == steps) return complete();
        const Step& step = rule_->steps[chosen_.size()];
        std::size_t elements = step.is_predication() ? offers_.size() : graph_->hcons.size();
        for (Word at = 0; at < elements; ++at) {
            if ((step.is_predication() && !offers(at, step)) || is_taken(at, step.is_predication()))
                continue;
            sentence_.tick();
            Unifier::Checkpoint before = unifier_.checkpoint();
            chosen_.push_back(at);
            bool is_done = unifies(step, at) && variables_stay_apart() && extend(steps, complete);
            chosen_.pop_back();
            unifier_.rewind(before);
            if (is_done) return true;
        }
        return false;
    }

    bool unifies(const Step& step, Word element) {
        if (step.is_predication())
            return unifier_.unify(graph_->predications[element].node, base_ + step.node);
        const Graph::Constraint& link = graph_->hcons[element];
        return grammar_.types.text(link.relation) == graphs_.name(step.wanted) &&
               unifier_.unify(link.left, base_ + step.node) &&
               unifier_.unify(link.right, base_ + step.low);
    }

    bool variables_stay_apart() {
        classes_.clear();
        for (Node variable : graph_->variables)
            classes_.emplace_back(unifier_.deref(variable), variable);
        std::sort(classes_.begin(), classes_.end());
        for (std::size_t a = 0; a < classes_.size(); ++a)
            for (std::size_t b = a + 1;
                 b < classes_.size() && classes_[b].first == classes_[a].first; ++b)
                if (!is_bridged(classes_[a].second, classes_[b].second)) return false;
        return true;
    }

    bool is_bridged(Node a, Node b) const {
        return bridges_qeqs_ &&
               std::any_of(graph_->hcons.begin(), graph_->hcons.end(), [&](auto& link) {
                   return std::minmax(link.left, link.right) == std::minmax(a, b) &&
                          grammar_.types.text(link.relation) == "qeq";
               });
    }

    // The node of the MRS, as it was before the match, that a check is about; or null.
    const Word* original(const RewritingRule::Check& check) const {
        const Word* found = nullptr;
        for (auto& [step, end, path] : check.places) {
            if (step != kNone && step >= chosen_.size()) continue;
            bool is_predication = step != kNone && rule_->steps[step].is_predication();
            Node start = step == kNone    ? graph_->hook[end]
                         : is_predication ? graph_->predications[chosen_[step]].node
                         : end            ? graph_->hcons[chosen_[step]].right
                                          : graph_->hcons[chosen_[step]].left;
            const Word* node =
                start == kNone ? nullptr : grammar_.shapes.follow(&graph_->words[start], path);
            if (!node && is_predication && path.size() == 1) return nullptr;
            if (node) found = node;
        }
        return found;
    }

    bool checks_hold() {
        return std::all_of(rule_->checks.begin(), rule_->checks.end(), [&](auto& check) {
            const Word* node = original(check);
            if (!node || *node == check.type) return node != nullptr;
            auto [wanted_name, wanted, is_wanted_known] = sorts_[check.type];
            auto [name, found, is_known] = sorts_[*node];
            if (check.is_equality) return name == wanted_name;
            return !is_wanted_known || !is_known || wanted == kNone || found == kNone ||
                   grammar_.types.subsumes(wanted, found);
        });
    }

    void overwrite(Node node, const Word* written, std::unordered_set<Node>& unmatched) {
        if (node == kNone) return;
        unmatched.erase(unifier_.deref(node));
        if (*written != kTop) unifier_.overwrite_type(node, *written);
        for (Word arc = 0; arc < grammar_.shapes.arity(written[1]); ++arc)
            overwrite(unifier_.follow(node, {grammar_.shapes.feature(written[1], arc)}),
                      child(written, arc), unmatched);
    }

    // In the workspace. Its `variables` has every value that it mentions.
    Graph output(const std::unordered_set<Node>& unmatched) {
        Graph made = rule_->output;
        for (Node* node : made.nodes()) *node = unifier_.deref(base_ + *node);
        for (Node node : made.hook)
            if (node != kNone) made.variables.push_back(node);
        for (Graph::Predication& predication : made.predications) {
            Arcs kept;
            for (auto [role, value] : unifier_.arcs(predication.node)) {
                if (role != setup_.label && unmatched.count(value)) continue;
                kept.emplace_back(role, value);
                if (graphs_.is_role(role)) made.variables.push_back(value);
            }
            predication.node = unifier_.compose(*unifier_.view(predication.node), kept);
            Node predicate = unifier_.follow(predication.node, {setup_.predicate});
            predication.name =
                graphs_.predicate_name(predicate == kNone ? kTop : *unifier_.view(predicate));
        }
        for (Graph::Constraint& link : made.hcons) {
            link.relation = grammar_.types.literal(graphs_.name(link.relation));
            made.variables.insert(made.variables.end(), {link.left, link.right});
        }
        return made;
    }

    template <typename Element>
    void remove_consumed(std::vector<Element>& elements, bool are_predications) const {
        std::vector<Word> consumed;
        for (std::size_t at = 0; at < chosen_.size(); ++at)
            if (rule_->steps[at].is_consumed &&
                rule_->steps[at].is_predication() == are_predications)
                consumed.push_back(chosen_[at]);
        std::sort(consumed.rbegin(), consumed.rend());
        for (Word element : consumed) elements.erase(elements.begin() + element);
    }

    Grammar& grammar_;
    const MrsSetup& setup_;
    Graphs& graphs_;
    Sorts& sorts_;
    Predicates& predicates_;
    Unifier& unifier_;
    Sentence& sentence_;
    bool bridges_qeqs_;

    const RewritingRule* rule_ = nullptr;
    const Graph* graph_ = nullptr;  // it lies at the workspace's start
    Node base_ = 0;                 // and the rule here
    std::vector<const std::vector<Word>*> offers_;
    std::vector<Word> chosen_;
    std::vector<std::pair<Node, Node>> classes_;
};

}  // namespace tfs
