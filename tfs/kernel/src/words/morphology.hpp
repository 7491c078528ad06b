// Spelling rules: undoing them on a token, and applying them to a stem.
#pragma once

#include "sentence/rules.hpp"
#include "sentence/sentence.hpp"

namespace tfs {

// A spelling from which a token can be reached by spelling rules. The token's own comes first.
struct Form {
    std::u32string text;
    Word distance;                               // the fewest rules that lead to the token
    std::vector<std::pair<Word, Word>> steps{};  // a rule, and the form that it gives
    bool is_given = false;                       // the input named the rules, and spelling is moot
};
using Forms = std::vector<Form>;

class Morphology {
public:
    Morphology(const ParserSetup& setup, RuleSet& rules, Sentence& sentence)
        : setup_(setup),
          rules_(rules),
          sentence_(sentence),
          irregular_forms_(rules.size()),
          reachable_(rules.size()),
          may_follow_(rules.size()) {
        for (Word rule = 0; rule < rules.size(); ++rule) {
            const RuleSetup& source = rules.setup(rule);
            if (!source.spelling) free_rules_.push_back(rule);
            for (auto& [stem, form] : source.irregulars) {
                irregular_forms_[rule].try_emplace(decode(stem), decode(form));
                irregular_stems_[decode(form)].emplace_back(rule, decode(stem));
            }
            for (Word pair = 0; pair < source.affixes.size(); ++pair) {
                const std::vector<Word>& affix = source.affixes[pair].second;
                Word outermost = affix.empty()   ? kLetterSet
                                 : source.prefix ? affix.front()
                                                 : affix.back();
                pairs_by_letter_[source.prefix][std::min(outermost, kLetterSet)].emplace_back(rule,
                                                                                              pair);
            }
        }
    }

    const std::vector<Word>& free_rules() const { return free_rules_; }

    // Every way to undo rules, breadth first, leaving out chains whose rules cannot feed each
    // other.
    Forms analyse(const std::u32string& token) {
        struct State {
            Word form, next_rule, depth;
        };
        Forms forms{{token, 0}};
        std::unordered_map<std::u32string, Word> numbers{{token, 0}};
        std::vector<std::optional<Undoings>> untaken(1);
        std::vector<State> states{{0, kNone, 0}};
        for (std::size_t at = 0; at < states.size(); ++at) {
            auto [outer, next_rule, depth] = states[at];
            if (depth >= setup_.max_spelling_rules) break;
            if (!untaken[outer]) untaken[outer] = undo(forms[outer].text);
            Undoings candidates = std::move(*untaken[outer]), left;
            for (auto& [rule, stem] : candidates) {
                sentence_.tick();
                if (next_rule != kNone && !may_follow(rule, next_rule)) {
                    left.emplace_back(rule, std::move(stem));
                    continue;
                }
                auto [place, is_new] = numbers.try_emplace(stem, static_cast<Word>(forms.size()));
                if (is_new) {
                    forms.push_back({stem, depth + 1});
                    untaken.emplace_back();
                }
                forms[place->second].steps.emplace_back(rule, outer);
                states.push_back({place->second, rule, depth + 1});
                sentence_.count_edge();
            }
            untaken[outer] = std::move(left);
        }
        return forms;
    }

    // The forms of a stem that comes with its rules. Only the last has a spelling.
    Forms given(const std::u32string& stem, const std::vector<Word>& instances) const {
        Forms forms{{U"", 0, {}, true}};
        for (auto instance = instances.rbegin(); instance != instances.rend(); ++instance) {
            Word outer = static_cast<Word>(forms.size()) - 1;
            Form& form = forms.emplace_back(Form{U"", outer + 1, {}, true});
            for (Word rule = 0; rule < rules_.size(); ++rule)
                if (rules_.setup(rule).instance == *instance) form.steps.emplace_back(rule, outer);
        }
        forms.back().text = stem;
        return forms;
    }

    // The irregular form, or else what the last matching pair gives.
    std::optional<std::u32string> inflect(Word rule, const std::u32string& stem) const {
        auto irregular = irregular_forms_[rule].find(stem);
        if (irregular != irregular_forms_[rule].end()) return irregular->second;
        const RuleSetup& source = rules_.setup(rule);
        if (source.affixes.empty()) return stem;
        for (auto pair = source.affixes.rbegin(); pair != source.affixes.rend(); ++pair) {
            auto forms = rewrite(stem, pair->first, pair->second, source.prefix);
            if (!forms.empty()) return forms[0];
        }
        return {};
    }

    // Whether `later` could apply to a result of `earlier`, with any non-spelling rules between.
    bool may_follow(Word earlier, Word later) {
        std::vector<char>& known = may_follow_[earlier];
        if (known.empty()) known.resize(rules_.size(), -1);
        if (known[later] == char(-1)) {
            const std::vector<Word>& sources = reachable(earlier);
            known[later] = std::any_of(sources.begin(), sources.end(),
                                       [&](Word source) { return feeds(source, later); });
        }
        return known[later];
    }

private:
    using Undoings = std::vector<std::pair<Word, std::u32string>>;

    bool feeds(Word producer, Word consumer) {
        return rules_[consumer].slots.size() == 1 && rules_.feeds(producer, consumer, 0);
    }

    const std::vector<Word>& reachable(Word rule) {
        if (!reachable_[rule].empty()) return reachable_[rule];
        std::vector<Word> found{rule};
        for (std::size_t at = 0; at < found.size(); ++at)
            for (Word next : free_rules_)
                if (std::find(found.begin(), found.end(), next) == found.end() &&
                    feeds(found[at], next))
                    found.push_back(next);
        return reachable_[rule] = found;
    }

    Undoings undo(const std::u32string& form) const {
        Undoings found;
        if (auto irregular = irregular_stems_.find(form); irregular != irregular_stems_.end())
            found = irregular->second;
        for (bool prefix : {false, true}) {
            Word outermost = form.empty() ? kNone : prefix ? form.front() : form.back();
            for (Word letter : {kLetterSet, outermost}) {
                auto pairs = pairs_by_letter_[prefix].find(letter);
                if (pairs == pairs_by_letter_[prefix].end()) continue;
                for (auto [rule, pair] : pairs->second) {
                    auto& [stem_side, form_side] = rules_.setup(rule).affixes[pair];
                    if (!setup_.guess_unbound_letters && !binds_all(form_side, stem_side)) continue;
                    for (std::u32string& stem : rewrite(form, form_side, stem_side, prefix))
                        if (!setup_.irregulars_block || !irregular_forms_[rule].count(stem))
                            found.emplace_back(rule, std::move(stem));
                }
            }
        }
        std::sort(found.begin(), found.end());
        found.erase(std::unique(found.begin(), found.end()), found.end());
        return found;
    }

    static bool binds_all(const std::vector<Word>& from, const std::vector<Word>& to) {
        return std::all_of(to.begin(), to.end(), [&](Word symbol) {
            return symbol < kLetterSet || symbol >= kWildCard ||
                   std::find(from.begin(), from.end(), symbol) != from.end();
        });
    }

    const std::vector<Word>& letters(Word variable) const {
        return setup_.letter_sets[variable % kLetterSet];
    }

    // Replaces `from` by `to` at one end. A variable that `from` leaves unbound gives several
    // results.
    std::vector<std::u32string> rewrite(const std::u32string& text, const std::vector<Word>& from,
                                        const std::vector<Word>& to, bool prefix) const {
        if (from.size() > text.size()) return {};
        std::size_t start = prefix ? 0 : text.size() - from.size();
        auto bound = [&](Word variable) -> std::size_t {
            if (variable >= kWildCard) return from.size();
            return std::find(from.begin(), from.end(), variable) - from.begin();
        };
        for (std::size_t at = 0; at < from.size(); ++at) {
            char32_t letter = text[start + at];
            if (from[at] < kLetterSet) {
                if (from[at] != letter) return {};
                continue;
            }
            const std::vector<Word>& allowed = letters(from[at]);
            if (std::find(allowed.begin(), allowed.end(), to_lower(letter)) == allowed.end())
                return {};
            if (bound(from[at]) < at && text[start + bound(from[at])] != letter) return {};
        }
        std::vector<std::u32string> affixes(1);
        for (std::size_t at = 0; at < to.size(); ++at) {
            Word symbol = to[at];
            std::size_t earlier = std::find(to.begin(), to.end(), symbol) - to.begin();
            std::vector<std::u32string> longer;
            for (const std::u32string& affix : affixes) {
                if (symbol < kLetterSet)
                    longer.push_back(affix + char32_t(symbol));
                else if (bound(symbol) < from.size())
                    longer.push_back(affix + text[start + bound(symbol)]);
                else if (earlier < at && symbol < kWildCard)
                    longer.push_back(affix + affix[earlier]);
                else
                    for (Word letter : letters(symbol)) {
                        longer.push_back(affix + char32_t(letter));
                        sentence_.count_edge();
                    }
            }
            affixes = std::move(longer);
        }
        for (std::u32string& affix : affixes)
            affix = std::u32string(text).replace(start, from.size(), affix);
        return affixes;
    }

    const ParserSetup& setup_;
    RuleSet& rules_;
    Sentence& sentence_;
    std::vector<Word> free_rules_;
    std::vector<std::unordered_map<std::u32string, std::u32string>> irregular_forms_;
    std::unordered_map<std::u32string, Undoings> irregular_stems_;
    // Suffix pairs, then prefix pairs, by their outermost letter; kLetterSet stands for any.
    std::unordered_map<Word, std::vector<std::pair<Word, Word>>> pairs_by_letter_[2];
    std::vector<std::vector<Word>> reachable_;
    std::vector<std::vector<char>> may_follow_;
};

}  // namespace tfs
