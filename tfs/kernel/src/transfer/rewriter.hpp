// A list of rules run over an MRS: transfer, fixup, cleanup and idiom rules, and triggers.
#pragma once

#include "semantics/isomorphism.hpp"
#include "transfer/match.hpp"

namespace tfs {

// Which matches of a rule are followed: the first, all of an optional rule's, or all.
enum class Routes { first, optional, all };

// Far beyond any real MRS: only a rule that feeds itself applies so many times in a row.
constexpr Word kMaxApplications = 250;

struct Rewriting {
    std::vector<Graph> results;
    Limit limit = Limit::none;
    Word rule = kNone;          // the instance at work when a limit was reached
    std::vector<Word> applied;  // the instances that matched
};

class Rewriter {
public:
    Rewriter(Grammar& grammar, MrsSetup setup, ListFeatures lists,
             const std::vector<Word>& instances, bool bridges_qeqs,
             std::function<SortFacts(const std::string&)> describe_sort, NameMatcher by_name)
        : setup_(std::move(setup)),
          unifier_(grammar.types, grammar.shapes, grammar.constraints),
          graphs(grammar, setup_, lists, unifier_),
          grammar_(grammar),
          sorts_(std::move(describe_sort), graphs),
          reader_(grammar, setup_, graphs, sorts_, unifier_),
          predicates_(grammar, setup_, reader_, std::move(by_name)),
          matching_(grammar, setup_, graphs, sorts_, predicates_, unifier_, sentence_,
                    bridges_qeqs) {
        for (Word instance : instances) {
            std::optional<RewritingRule> rule = reader_.read(instance);
            if (!rule) continue;
            for (RewritingRule::Step& step : rule->steps)
                if (step.is_predication() && step.wanted != kNone)
                    step.predicate = predicates_.number(step.wanted);
            reader_.blank_regexes(*rule);
            // Most rules are dismissed by one of their strings, so those lie side by side.
            Word telling = kNone;
            for (Word at = rule->filter; at-- > 0;)
                if (Word number = rule->steps[at].predicate;
                    number != kNone && (telling == kNone || predicates_.is_plain_string(number)))
                    telling = number;
            telling_.push_back(telling);
            rules_.push_back(std::move(*rule));
        }
    }
    Rewriter(const Rewriter&) = delete;

private:
    MrsSetup setup_;
    Unifier unifier_;

public:
    Graphs graphs;

    const std::vector<Type>& wanted_predicates() const { return predicates_.wanted; }

    // One pass over the rules, in order. `most` bounds the MRSs that one rule may make.
    Rewriting rewrite(Graph input, Routes routes, const Limits& limits, std::size_t most) {
        Rewriting outcome;
        begin(limits);
        outcome.limit = sentence_.within_limits([&] {
            graphs.find_variables(input);
            std::deque<Entry> entries;
            entries.push_back({std::move(input)});
            note_predicates(entries[0].graph);
            for (std::size_t at = 0; at < rules_.size(); ++at) {
                if (telling_[at] != kNone && !offered_[telling_[at]]) continue;
                const RewritingRule& rule = rules_[at];
                outcome.rule = rule.instance;
                bool follows_all =
                    routes == Routes::all || (routes == Routes::optional && rule.is_optional);
                if (may_match(rule, true) && apply(rule, entries, follows_all, most))
                    outcome.applied.push_back(rule.instance);
            }
            for (Entry& entry : entries) outcome.results.push_back(std::move(entry.graph));
        });
        return outcome;
    }

    // Calls `found` with a rule, the name of the entry that it triggers, and any constraint on it.
    template <typename Found>
    Rewriting find_triggers(const Graph& graph, const Limits& limits, const Found& found) {
        Rewriting outcome;
        begin(limits);
        outcome.limit = sentence_.within_limits([&] {
            note_predicates(graph);
            for (const RewritingRule& rule : rules_) {
                outcome.rule = rule.instance;
                if (!rule.trigger || !grammar_.types.is_literal(*rule.trigger) ||
                    !may_match(rule, false))
                    continue;
                matching_.each(rule, graph, [&] {
                    Structure constraint = rule.trigger_constraint
                                               ? matching_.part(rule.trigger_constraint)
                                               : Structure{};
                    found(rule.instance, grammar_.types.text(*rule.trigger), constraint);
                    return !constraint;
                });
            }
        });
        return outcome;
    }

private:
    struct Entry {
        Graph graph;
        std::optional<Fingerprint> fingerprint{};
    };
    // Of some entries, by their fingerprints' keys.
    using Known = std::unordered_multimap<Key, const Fingerprint*>;

    void begin(const Limits& limits) {
        if (epoch_ != grammar_.types.epoch()) {
            predicates_.forget();
            sorts_.forget();
        }
        epoch_ = grammar_.types.epoch();
        sentence_.begin(limits);
        offered_.assign(predicates_.wanted.size(), false);
        seen_ = offered_;
    }

    void note_predicates(const Graph& graph) {
        for (const Graph::Predication& predication : graph.predications) {
            for (Word number : predicates_.matches(graph, predication)) offered_[number] = true;
            if (Word own = predicates_.own_number(graph, predication); own != kNone)
                seen_[own] = true;
        }
    }

    // ACE skips a rule that asks for a string which no MRS has had, though `string` would match it.
    bool may_match(const RewritingRule& rule, bool needs_strings_seen) const {
        return std::all_of(rule.steps.begin(), rule.steps.begin() + rule.filter, [&](auto& step) {
            return step.predicate == kNone ||
                   (offered_[step.predicate] && (!needs_strings_seen || seen_[step.predicate] ||
                                                 !predicates_.is_plain_string(step.predicate)));
        });
    }

    bool is_new(Entry& entry, Known& known) const {
        if (!entry.fingerprint)
            entry.fingerprint.emplace(entry.graph, graphs, grammar_.shapes, setup_.skolem);
        for (auto [at, end] = known.equal_range(entry.fingerprint->key); at != end; ++at)
            if (*at->second == *entry.fingerprint) return false;
        known.emplace(entry.fingerprint->key, &*entry.fingerprint);
        return true;
    }

    // The rule is tried on its own results too. Those that took equally many steps may merge.
    bool apply(const RewritingRule& rule, std::deque<Entry>& entries, bool follows_all,
               std::size_t most) {
        std::size_t given = entries.size(), next_round = given;
        std::vector<std::size_t> kept;
        Known of_round;
        for (std::size_t at = 0, rounds = 0; at < entries.size(); ++at) {
            if (at == next_round) {
                next_round = entries.size();
                of_round.clear();
                if (++rounds > kMaxApplications) throw LimitReached{Limit::chain};
            }
            bool has_matched = false;
            matching_.each(rule, entries[at].graph, [&] {
                std::optional<Graph> result = matching_.result();
                if (!result) return false;
                has_matched = true;
                if (!is_new(entries.emplace_back(Entry{std::move(*result)}), of_round)) {
                    entries.pop_back();
                } else {
                    sentence_.count_bytes(2 * sizeof(Word) * entries.back().graph.words.size());
                    if (entries.size() - given > most) throw LimitReached{Limit::readings};
                }
                return !follows_all;
            });
            if (!has_matched || rule.is_optional) kept.push_back(at);
        }
        if (entries.size() == given) return false;
        for (std::size_t at = given; at < entries.size(); ++at) note_predicates(entries[at].graph);
        Known distinct;
        kept.erase(std::remove_if(kept.begin(), kept.end(),
                                  [&](std::size_t at) { return !is_new(entries[at], distinct); }),
                   kept.end());
        std::deque<Entry> results;
        for (std::size_t at : kept) results.push_back(std::move(entries[at]));
        entries = std::move(results);
        return true;
    }

    Grammar& grammar_;
    Sentence sentence_;
    Sorts sorts_;
    RuleReader reader_;
    Predicates predicates_;
    Matching matching_;
    std::vector<RewritingRule> rules_;
    std::vector<Word> telling_;         // by rule
    std::vector<char> offered_, seen_;  // by the number of a wanted predicate
    unsigned epoch_ = 0;
};

}  // namespace tfs
