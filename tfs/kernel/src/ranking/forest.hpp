// The part of the chart that leads to a root, arranged for weighing.
//
// A weight depends on what stands at the top of each daughter, so a phrase is split into groups,
// one for each rule or entry at its top. Unary cycles are unrolled, so the result is acyclic.
#pragma once

#include "chart/packed_chart.hpp"
#include "unification/table.hpp"

namespace tfs {

// Thrown for unary rules that feed each other without end, as far as the chart can tell.
struct EndlessCycle {};

class Forest {
public:
    struct Group {
        Word instance, rule, start, end;  // `rule` is kNone for words
        Word word;                        // one of its words' edges, or kNone
        std::vector<Word> locals{};
    };
    // One word, or all the ways to build a group from daughters with the same tops.
    struct Local {
        Word group, word, arity;
        std::vector<Word> daughters{};  // `arity` groups for each way

        Word ways() const { return arity ? static_cast<Word>(daughters.size()) / arity : 0; }
        const Word* way(Word number) const { return &daughters[number * arity]; }
    };

    Forest(PackedChart& chart, Sentence& sentence, const std::vector<Word>& spanning)
        : chart_(chart), sentence_(sentence), visits_(chart.phrases.size()) {
        for (Word phrase : spanning)
            for (Word group : groups_of(phrase, 0)) tops.push_back(group);
    }

    std::vector<Group> groups;
    std::vector<Local> locals;
    std::vector<Word> tops;

    // With the trees that would fail in unpacking.
    double tree_count() const {
        std::vector<double> known(groups.size(), -1);
        double total = 0;
        for (Word top : tops) total += trees_of(top, known);
        return total;
    }

private:
    static constexpr Word kMostLaps = 24;

    struct Visit {
        Word order = kNone, lowest = kNone;
        bool done = false;
        std::vector<Word> groups{};
    };
    // What a phrase on a cycle can be after some number of steps along it.
    struct Lap {
        std::vector<Structure> structures;
        std::vector<Word> groups;
    };

    double trees_of(Word group, std::vector<double>& known) const {
        if (known[group] >= 0) return known[group];
        double total = 0;
        for (Word number : groups[group].locals) {
            const Local& local = locals[number];
            total += !local.arity;
            for (Word way = 0; way < local.ways(); ++way) {
                double product = 1;
                for (Word at = 0; at < local.arity; ++at)
                    product *= trees_of(local.way(way)[at], known);
                total += product;
            }
        }
        return known[group] = total;
    }

    const std::vector<Word>& groups_of(Word phrase, int depth) {
        if (visits_[phrase].order == kNone) visit(phrase, depth);
        return visits_[phrase].groups;
    }

    // Tarjan's search for strongly connected components.
    void visit(Word phrase, int depth) {
        if (depth > kMaxDepth) throw TooLarge{};
        Visit& own = visits_[phrase];
        own.order = own.lowest = visited_++;
        std::size_t base = open_.size();
        open_.push_back(phrase);
        bool on_cycle = false;
        for (const Derivation& way : chart_.phrases[phrase].derivations)
            for (Word at = 0, arity = chart_.arity(way); at < arity; ++at) {
                groups_of(way.daughters[at], depth + 1);
                if (const Visit& below = visits_[way.daughters[at]]; !below.done) {
                    own.lowest = std::min(own.lowest, below.lowest);
                    on_cycle = true;
                }
            }
        if (own.lowest != own.order) return;
        if (on_cycle) {
            unroll({open_.begin() + base, open_.end()});
        } else {
            for (const Derivation& way : chart_.phrases[phrase].derivations) add(own.groups, way);
        }
        for (; open_.size() > base; open_.pop_back()) visits_[open_.back()].done = true;
    }

    // Packing by subsumption makes cycles that no tree can go round for long. They are followed
    // with the structures that were packed away, until those stop unifying.
    void unroll(const std::vector<Word>& members) {
        std::map<Word, Lap> last;
        for (Word lap = 0; lap == 0 || !last.empty(); ++lap) {
            if (lap > kMostLaps) throw EndlessCycle{};
            std::map<Word, Lap> next;
            auto reach = [&](Word phrase, Structure structure) {
                if (!structure) return false;
                std::vector<Structure>& known = next[phrase].structures;
                if (std::find(known.begin(), known.end(), structure) == known.end())
                    known.push_back(sentence_.arena.store(structure));
                return true;
            };
            for (Word phrase : members)
                for (const Derivation& way : chart_.phrases[phrase].derivations) {
                    if (chart_.arity(way) != 1 || visits_[way.daughters[0]].done) {
                        if (lap == 0 && reach(phrase, chart_.derive(way)))
                            add(next[phrase].groups, way);
                    } else if (auto below = last.find(way.daughters[0]); below != last.end()) {
                        bool applies = false;
                        for (Structure daughter : below->second.structures)
                            applies |= reach(phrase, chart_.derive(way, daughter));
                        if (applies) add(next[phrase].groups, way, &below->second.groups);
                    }
                }
            for (auto& [phrase, found] : next)
                for (Word group : found.groups) visits_[phrase].groups.push_back(group);
            last = std::move(next);
        }
    }

    void add(std::vector<Word>& own, const Derivation& way,
             const std::vector<Word>* only_daughter = nullptr) {
        if (way.rule == kNone) {
            Word word = way.daughters[0];
            const Edge& edge = sentence_.edges[word];
            add_local({group_in(own, {edge.instance, kNone, edge.start, edge.end, word}), word, 0});
            return;
        }
        Word position = static_cast<Word>(chosen_.size());
        if (position == chart_.arity(way)) return add_way(own, way.rule);
        for (Word group :
             only_daughter ? *only_daughter : visits_[way.daughters[position]].groups) {
            Word producer = groups[group].rule;
            if (producer != kNone && !chart_.feeds(producer, way.rule, position)) continue;
            chosen_.push_back(group);
            add(own, way, only_daughter);
            chosen_.pop_back();
        }
    }

    void add_way(std::vector<Word>& own, Word rule) {
        sentence_.count_bytes(2 * sizeof(Word) * chosen_.size());
        Word group = group_in(own, {chart_.instance(rule), rule, groups[chosen_.front()].start,
                                    groups[chosen_.back()].end, kNone});
        Key key = mixed(0, group);
        for (Word daughter : chosen_) key = mixed(key, groups[daughter].instance);
        const Word* known = by_tops_.find(key);
        Word arity = static_cast<Word>(chosen_.size());
        Word local = known ? *known : by_tops_.put(key, add_local({group, kNone, arity}));
        locals[local].daughters.insert(locals[local].daughters.end(), chosen_.begin(),
                                       chosen_.end());
    }

    Word add_local(Local local) {
        sentence_.count_bytes(2 * sizeof(Local));
        groups[local.group].locals.push_back(static_cast<Word>(locals.size()));
        locals.push_back(std::move(local));
        return static_cast<Word>(locals.size() - 1);
    }

    Word group_in(std::vector<Word>& own, Group wanted) {
        for (Word group : own)
            if (groups[group].instance == wanted.instance && groups[group].rule == wanted.rule)
                return group;
        own.push_back(static_cast<Word>(groups.size()));
        groups.push_back(std::move(wanted));
        return own.back();
    }

    PackedChart& chart_;
    Sentence& sentence_;
    std::vector<Visit> visits_;
    std::vector<Word> open_, chosen_;
    Table<Word> by_tops_;
    Word visited_ = 0;
};

}  // namespace tfs
