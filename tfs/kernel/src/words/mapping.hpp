// Chart mapping: the rules that rewrite the token lattice and filter the lattice of words.
#pragma once

#include "sentence/lattice.hpp"
#include "sentence/rules.hpp"
#include "sentence/sentence.hpp"

namespace tfs {

class Mapper {
public:
    Mapper(Grammar& grammar, const std::vector<MappingSetup>& rules, const Matcher& matcher,
           Unifier& unifier, Sentence& sentence)
        : grammar_(grammar),
          matcher_(matcher),
          unifier_(unifier),
          sentence_(sentence),
          check_(grammar.types, grammar.shapes) {
        for (const MappingSetup& rule : rules) rules_.push_back(prepare(rule));
    }

    // New links take their `edge` from the rule's first input.
    void apply(Lattice& lattice) {
        if (epoch_ != grammar_.types.epoch() || matches_.size() > kRememberedMatches)
            matches_.clear();
        epoch_ = grammar_.types.epoch();
        lattice_ = &lattice;
        for (Word next = 0, previous = kNone; next < rules_.size();) {
            rule_ = &rules_[next];
            sentence_.mapping_rule = rule_->setup->instance;
            if (next != previous)
                for (Matched& slot : rule_->matched) slot.restart();
            previous = next;
            chosen_.clear();
            unifier_.reset();
            bool changed = has_candidates() && extend(mount());
            next = changed ? rule_->setup->jump : next + 1;
        }
        sentence_.mapping_rule = kNone;
    }

private:
    static constexpr std::size_t kRememberedMatches = 1 << 19;

    // An input or a context.
    struct Matched {
        Demand demand{};
        std::vector<std::pair<Path, Type>> patterns{};
        std::vector<Word> candidates{};  // the links that fit when tried alone
        Word examined = 0;

        void restart() {
            candidates.clear();
            examined = 0;
        }
    };
    struct MappingRule {
        const MappingSetup* setup;
        Structure structure;
        std::vector<Word> offsets{};
        std::vector<Matched> matched{};
    };

    MappingRule prepare(const MappingSetup& setup) {
        MappingRule rule{&setup, arena_.store(expand_sound(grammar_, setup.instance))};
        for (const Path& path : setup.slots) {
            const Word* node = grammar_.shapes.follow(rule.structure.words, path);
            rule.offsets.push_back(static_cast<Word>(node - rule.structure.words));
            if (rule.matched.size() == setup.inputs + setup.contexts) continue;
            Path below;
            std::vector<Word> visits(rule.structure.size);
            Matched& slot = rule.matched.emplace_back();
            find_patterns(node, below, slot, rule.structure.words, visits);
            // Once noted, a pattern is an ordinary `string`. The arena's copy is ours to change.
            for (auto& [place, pattern] : slot.patterns)
                *const_cast<Word*>(grammar_.shapes.follow(node, place)) =
                    grammar_.types.string_type();
        }
        return rule;
    }

    void find_patterns(const Word* node, Path& path, Matched& slot, const Word* base,
                       std::vector<Word>& visits) {
        // A pattern must hold at each path to it; the bound keeps shared structure from exploding.
        if (++visits[node - base] > 8) return;
        if (grammar_.types.is_pattern(*node)) slot.patterns.emplace_back(path, *node);
        for (Word arc = 0; arc < grammar_.shapes.arity(node[1]); ++arc) {
            path.push_back(grammar_.shapes.feature(node[1], arc));
            find_patterns(child(node, arc), path, slot, base, visits);
            path.pop_back();
        }
    }

    Node mount() {
        unifier_.reset();
        return unifier_.mount(rule_->structure);
    }

    Groups run_pattern(Type pattern, Type value) const {
        const Types& types = grammar_.types;
        std::string text = types.is_literal(value) ? types.text(value) : grammar_.type_names[value];
        // ACE strips the first and last character, taking them for quotes.
        if (!types.is_literal(value)) {
            std::u32string name = decode(text);
            text = encode(name.size() < 2 ? U"" : name.substr(1, name.size() - 2));
        }
        return matcher_(types.text(pattern).substr(kPatternMark.size()), text);
    }

    bool patterns_match(const Matched& slot, const Link& link) {
        for (auto& [path, pattern] : slot.patterns) {
            const Word* value = grammar_.shapes.follow(link.structure.words, path);
            if (!value) return false;
            std::uint64_t key = std::uint64_t{pattern} << 32 | *value;
            auto known = matches_.find(key);
            if (known == matches_.end())
                known = matches_.emplace(key, bool(run_pattern(pattern, *value))).first;
            if (!known->second) return false;
        }
        return true;
    }

    bool fits(Word position, Link& link) {
        Matched& slot = rule_->matched[position];
        if (!link.offer)
            check_.summarise(link.structure.words, *(link.offer = sentence_.make<Offer>()));
        if (check_.refuses(slot.demand, *link.offer) || !patterns_match(slot, link)) return false;
        Node node = mount() + rule_->offsets[position];
        if (unifier_.unify(node, unifier_.mount(link.structure))) return true;
        check_.learn(rule_->structure.words + rule_->offsets[position], slot.demand,
                     link.structure.words, *link.offer);
        return false;
    }

    bool has_candidates() {
        for (Word position = 0; position < rule_->matched.size(); ++position) {
            Matched& slot = rule_->matched[position];
            for (; slot.examined < lattice_->links.size(); ++slot.examined) {
                Link& link = lattice_->links[slot.examined];
                if (!link.removed && fits(position, link)) slot.candidates.push_back(slot.examined);
            }
            if (slot.candidates.empty()) return false;
        }
        return !rule_->matched.empty();
    }

    // Whether the newest choice stands where the rule wants it.
    bool positions_hold() const {
        int newest = static_cast<int>(chosen_.size()) - 1;
        for (auto [relation, left, right] : rule_->setup->positions) {
            if (std::max(left, right) != newest) continue;
            Word left_end = left < 0 ? lattice_->start : chosen_[left]->end;
            Word right_start = right < 0 ? lattice_->end : chosen_[right]->start;
            bool holds = relation == Relation::adjacent ? left_end == right_start
                         : relation == Relation::precedes
                             ? lattice_->reaches(left_end, right_start)
                             : lattice_->reaches(chosen_[left]->start, right_start) &&
                                   lattice_->reaches(chosen_[right]->end, left_end);
            if (!holds) return false;
        }
        return true;
    }

    // Tries every way to fill the remaining slots, until one changes the lattice.
    bool extend(Node rule) {
        std::size_t position = chosen_.size();
        if (position == rule_->matched.size()) return rewrite(rule);
        for (Word candidate : rule_->matched[position].candidates) {
            Link* link = &lattice_->links[candidate];
            if (link->removed || std::find(chosen_.begin(), chosen_.end(), link) != chosen_.end())
                continue;
            sentence_.tick();
            chosen_.push_back(link);
            if (positions_hold()) {
                Unifier::Checkpoint before = unifier_.checkpoint();
                if (unifier_.unify(rule + rule_->offsets[position],
                                   unifier_.mount(link->structure)) &&
                    extend(rule))
                    return true;
                unifier_.rewind(before);
            }
            chosen_.pop_back();
        }
        return false;
    }

    std::string fill(const std::vector<TemplatePart>& parts) const {
        std::string text;
        for (auto& [literal, position, path, group, change] : parts) {
            text += literal;
            if (position < 0) continue;
            for (auto& [place, pattern] : rule_->matched[position].patterns) {
                if (place != path) continue;
                Groups groups = run_pattern(
                    pattern, *grammar_.shapes.follow(chosen_[position]->structure.words, path));
                if (!groups || group < 0 || group >= static_cast<int>(groups->size())) continue;
                const std::string& found = (*groups)[group];
                text += change ? encode(recased(found, change < 0 ? to_lower : to_upper)) : found;
            }
        }
        return text;
    }

    std::vector<Link> place_outputs() {
        int first = static_cast<int>(chosen_.size());
        std::vector<Link> outputs(rule_->offsets.size() - first, Link{kNone, kNone, {}});
        for (auto [relation, left, right] : rule_->setup->positions) {
            if (left < first && right < first) continue;
            Link start{lattice_->start, lattice_->start, {}}, end{lattice_->end, lattice_->end, {}};
            Link& a = left < 0 ? start : left < first ? *chosen_[left] : outputs[left - first];
            Link& b = right < 0 ? end : right < first ? *chosen_[right] : outputs[right - first];
            if (relation == Relation::adjacent) {
                if (left >= first && right >= first)
                    a.end = b.start = lattice_->vertices++;
                else if (left >= first)
                    a.end = b.start;
                else
                    b.start = a.end;
            } else if (relation == Relation::covers && right >= first) {
                if (b.start == kNone) b.start = a.start;
                if (b.end == kNone) b.end = a.end;
            } else if (relation == Relation::covers) {
                if (a.start == kNone || lattice_->reaches(b.start, a.start)) a.start = b.start;
                if (a.end == kNone || lattice_->reaches(a.end, b.end)) a.end = b.end;
            }
        }
        return outputs;
    }

    bool rewrite(Node rule) {
        for (auto& [path, parts] : rule_->setup->templates)
            unifier_.overwrite_type(unifier_.follow(rule, path),
                                    grammar_.types.literal(fill(parts)));
        std::vector<Link> outputs = place_outputs();
        for (std::size_t at = 0; at < outputs.size(); ++at) {
            Structure result = unifier_.copy(rule + rule_->offsets[chosen_.size() + at]);
            if (!result || outputs[at].start == kNone || outputs[at].end == kNone) return false;
            outputs[at].structure = sentence_.arena.store(result);
            outputs[at].edge = chosen_[0]->edge;
            sentence_.count_edge();
        }
        bool changed = false;
        std::vector<const Link*> reproduced;
        for (const Link& output : outputs) {
            auto twin =
                std::find_if(lattice_->links.begin(), lattice_->links.end(), [&](Link& link) {
                    return !link.removed && link.start == output.start && link.end == output.end &&
                           link.structure == output.structure;
                });
            if (twin != lattice_->links.end()) {
                reproduced.push_back(&*twin);
            } else {
                lattice_->links.push_back(output);
                changed = true;
            }
        }
        for (Word input = 0; input < rule_->setup->inputs; ++input)
            if (std::find(reproduced.begin(), reproduced.end(), chosen_[input]) == reproduced.end())
                changed = chosen_[input]->removed = true;
        return changed;
    }

    Grammar& grammar_;
    const Matcher& matcher_;
    Unifier& unifier_;
    Sentence& sentence_;
    QuickCheck check_;
    Arena arena_;
    std::vector<MappingRule> rules_;
    std::unordered_map<std::uint64_t, bool> matches_;
    unsigned epoch_ = 0;
    Lattice* lattice_ = nullptr;
    MappingRule* rule_ = nullptr;
    std::vector<Link*> chosen_;
};

}  // namespace tfs
