// From tokens to words: lookup, lexical rules and chart dependencies.
#pragma once

#include "words/homograph_order.hpp"
#include "words/orthography.hpp"

namespace tfs {

class Lexicon {
public:
    Lexicon(Grammar& grammar, const ParserSetup& setup, Unifier& unifier, Tokens& tokens,
            Sentence& sentence)
        : grammar_(grammar),
          setup_(setup),
          unifier_(unifier),
          tokens_(tokens),
          sentence_(sentence),
          rules_(grammar, setup, Kind::lexical, grammar.constraints, {}),
          morphology_(setup, rules_, sentence),
          orthography_(grammar, setup, unifier, tokens, rules_, morphology_),
          token_check_(grammar.types, grammar.shapes) {
        for (Word at = 0; at < setup.spellings.size(); at += 1 + setup.spellings[at])
            spelling_at_.push_back(at);
        by_first_word_.reserve(setup.entries.size());
        for (Word entry : setup.entries)
            if (length(entry) > 0) by_first_word_.emplace(spelling(entry, 0), entry);
        if (setup.homographs_as_bisected) homograph_order_.emplace(by_first_word_);
        for (Word entry : setup.generic_entries) generics_.push_back({entry});
    }

    // Adds an edge for each entry that fits some tokens, before any rule.
    void look_up(const Lattice& tokens, const std::vector<InputToken>& input,
                 const EntryFilter& filter) {
        words_.clear();
        forms_.clear();
        if (remembered_bytes() > kRememberedBytes || epoch_ != grammar_.types.epoch()) {
            expanded_.clear();
            derived_.clear();
            remembered_.clear();
        }
        epoch_ = grammar_.types.epoch();
        lattice_ = &tokens;
        filter_ = &filter;
        for (const Link& token : tokens.links) {
            std::u32string text = recased(grammar_.types.text(token.form));
            bool is_stem = token.input != kNone && std::get<7>(input[token.input]);
            forms_.push_back(is_stem ? morphology_.given(text, *std::get<7>(input[token.input]))
                                     : morphology_.analyse(text));
        }
        for (Word token = 0; token < forms_.size(); ++token) {
            for (Word form = 0; form < forms_[token].size(); ++form) {
                if (!is_stem(token, form)) continue;
                std::vector<Word> matched{token};
                for (Word entry : entries_for(folded(forms_[token][form].text, true)))
                    match(entry, matched, form);
            }
            look_up_generics(token);
        }
    }

    void apply_rules() {
        std::vector<Word> next;
        for (std::size_t at = 0; at < words_.size(); ++at) {
            const Entry& word = words_[at];
            if (word.dropped) continue;
            next.clear();
            for (const Progress* side : {&word.last, &word.first})
                for (Word form : side->forms)
                    for (auto [rule, outer] : (*side->all)[form].steps) next.push_back(rule);
            std::sort(next.begin(), next.end());
            next.erase(std::unique(next.begin(), next.end()), next.end());
            if (next.empty() && morphology_.free_rules().empty()) continue;
            Offer offer;
            rules_.check.summarise(sentence_.edges[word.edge].structure.words, offer);
            // Rules of both kinds take turns in the order of their definitions.
            auto spelling = next.begin();
            for (Word rule : morphology_.free_rules()) {
                for (; spelling != next.end() && *spelling < rule; ++spelling)
                    apply_spelling_rule(*spelling, word, offer);
                if (!may_apply(rule, word, offer)) continue;
                auto leads_on = [&](Word later) { return morphology_.may_follow(rule, later); };
                if (word.finished() || std::any_of(next.begin(), next.end(), leads_on))
                    apply(rule, word, offer, word);
            }
            for (; spelling != next.end(); ++spelling) apply_spelling_rule(*spelling, word, offer);
        }
    }

    // A word that has the first path of a dependency needs some word with a compatible second.
    void check_dependencies(bool finished_only) {
        auto value = [&](const Entry& word, const Path& path) -> const Word* {
            if (word.dropped || (finished_only && !word.finished())) return nullptr;
            return grammar_.shapes.follow(sentence_.edges[word.edge].structure.words, path);
        };
        if (setup_.dependencies.empty()) return;
        std::vector<std::map<Type, Word>> supply(setup_.dependencies.size());
        auto count = [&](const Entry& word, int change) {
            for (std::size_t at = 0; at < supply.size(); ++at)
                if (const Word* provided = value(word, setup_.dependencies[at].second))
                    supply[at][*provided] += change;
        };
        for (const Entry& word : words_) count(word, 1);
        for (Entry& word : words_)
            for (std::size_t at = 0; at < supply.size(); ++at) {
                const Word* needed = value(word, setup_.dependencies[at].first);
                if (!needed || std::any_of(supply[at].begin(), supply[at].end(), [&](auto& held) {
                        return held.second && grammar_.types.meet(*needed, held.first) != kNone;
                    }))
                    continue;
                count(word, -1);
                word.dropped = true;
                if (word.finished()) sentence_.edges[word.edge].stage = Stage::dropped;
            }
    }

    Lattice words(bool finished_only) const {
        Lattice lattice{{}, lattice_->vertices, lattice_->start, lattice_->end};
        for (const Entry& word : words_) {
            if (word.dropped || (finished_only && !word.finished())) continue;
            const Edge& edge = sentence_.edges[word.edge];
            lattice.links.push_back({edge.start, edge.end, edge.structure});
            lattice.links.back().edge = word.edge;
        }
        return lattice;
    }

private:
    static constexpr std::size_t kRememberedBytes = 8 << 20;

    // How far spelling rules have come on one token: the forms that the word may now have.
    struct Progress {
        const Forms* all = nullptr;
        std::vector<Word> forms{};
        Word rules = 0;

        bool finished() const {
            return !all || std::find(forms.begin(), forms.end(), 0) != forms.end();
        }
    };
    struct Entry {
        Word edge, rule, length;
        Progress last, first;  // `first` is used by multiword entries alone
        bool dropped = false, is_remembered = false;

        bool finished() const { return last.finished() && first.finished(); }
        bool is_given() const { return last.all->front().is_given; }
    };
    struct Generic {
        Word entry;
        Demand demand{};  // on its token
    };

    std::size_t remembered_bytes() const { return remembered_.bytes() + 64 * derived_.size(); }

    Word length(Word entry) const { return setup_.spellings[spelling_at_[entry]]; }
    std::u32string spelling(Word entry, Word position, bool fold = true) const {
        Type word = setup_.spellings[spelling_at_[entry] + 1 + position];
        // No token holds a noncharacter, so a word that is not a string matches nothing.
        if (!grammar_.types.is_literal(word)) return U"\uffff";
        const std::string& text = grammar_.types.text(word);
        if (!setup_.escape_spellings || text.find_first_of("\\\"") == std::string::npos)
            return folded(decode(text), fold);
        std::string quoted;
        append_quoted(quoted, text);
        quoted = quoted.substr(1, quoted.size() - 2);
        return folded(decode(quoted), fold);
    }

    // A stem may have capitals though its token has none: from an irregular form, or an affix pair.
    static std::u32string folded(std::u32string letters, bool beyond_ascii) {
        for (char32_t& letter : letters)
            if (beyond_ascii || letter < 128) letter = to_lower(letter);
        return letters;
    }

    bool is_stem(Word token, Word form) const {
        return !forms_[token][form].is_given || form + 1 == forms_[token].size();
    }

    std::vector<Word> entries_for(const std::u32string& stem) const {
        std::vector<Word> entries;
        for (auto [at, last] = by_first_word_.equal_range(stem); at != last; ++at)
            entries.push_back(at->second);
        if (homograph_order_) homograph_order_->arrange(stem, entries);
        return entries;
    }

    Structure expanded(Word entry) {
        Structure& known = expanded_[entry];
        if (!known) known = remembered_.store(expand_sound(grammar_, entry));
        return known;
    }

    // Only the first token of an entry may have prefixes, and only the last suffixes.
    void match(Word entry, std::vector<Word>& matched, Word first_form) {
        Word position = static_cast<Word>(matched.size());
        if (length(entry) == 1) return add(entry, matched, first_form, first_form, false);
        bool fold = !setup_.ascii_case_in_later_words;
        std::u32string wanted = spelling(entry, position, fold);
        for (Word token = 0; token < forms_.size(); ++token) {
            if (lattice_->links[token].start != lattice_->links[matched.back()].end) continue;
            sentence_.tick();
            matched.push_back(token);
            if (position + 1 < length(entry)) {
                const std::string& text = grammar_.types.text(lattice_->links[token].form);
                if (folded(decode(text), fold) == wanted) match(entry, matched, first_form);
            } else {
                for (Word form = 0; form < forms_[token].size(); ++form)
                    if (is_stem(token, form) && folded(forms_[token][form].text, fold) == wanted)
                        add(entry, matched, first_form, form, false);
            }
            matched.pop_back();
        }
    }

    void look_up_generics(Word token) {
        if (generics_.empty()) return;
        const Link& link = lattice_->links[token];
        Offer offer{};
        if (setup_.tokens) token_check_.summarise(link.structure.words, offer);
        for (Generic& generic : generics_) {
            if (setup_.tokens && !accepts(generic, link, offer)) continue;
            for (Word form = 0; form < forms_[token].size(); ++form)
                if (is_stem(token, form))
                    add(generic.entry, {token}, form, form, setup_.generics_overwrite_orth);
        }
    }

    bool accepts(Generic& generic, const Link& token, Offer& offer) {
        if (token_check_.refuses(generic.demand, offer)) return false;
        Structure entry = expanded(generic.entry);
        unifier_.reset();
        if (tokens_.install(unifier_.mount(entry), {&token})) return true;
        const Word* list = grammar_.shapes.follow(entry.words, setup_.tokens->lexicon_tokens);
        if (const Word* slot = grammar_.shapes.follow(list, setup_.lists.first))
            token_check_.learn(slot, generic.demand, token.structure.words, offer);
        return false;
    }

    void add(Word entry, const std::vector<Word>& matched, Word first_form, Word last_form,
             bool overwrite_orth) {
        std::vector<const Link*> links;
        std::string surface;
        for (Word token : matched) {
            links.push_back(&lattice_->links[token]);
            surface += (links.size() > 1 ? " " : "") + grammar_.types.text(links.back()->form);
        }
        if (*filter_ && !(*filter_)(entry, links[0]->first_character, links.back()->last_character))
            return;
        Structure structure = expanded(entry);
        if (setup_.tokens || overwrite_orth) {
            unifier_.reset();
            Node root = unifier_.mount(structure);
            if (setup_.tokens && !tokens_.install(root, links)) return;
            const Word* orth = grammar_.shapes.follow(unifier_.view(root), setup_.orth);
            const Word* stem = grammar_.shapes.follow(orth, setup_.lists.first);
            if (overwrite_orth && stem)
                unifier_.overwrite_type(
                    unifier_.node_of(stem),
                    grammar_.types.literal(encode(forms_[matched[0]][first_form].text)));
            if (!(structure = unifier_.copy(root))) return;
            structure = sentence_.arena.store(structure);
        }
        Entry word{kNone,
                   kNone,
                   static_cast<Word>(matched.size()),
                   {&forms_[matched.back()], {last_form}},
                   {}};
        word.is_remembered = !setup_.tokens && !overwrite_orth && !word.is_given();
        if (matched.size() > 1) word.first = {&forms_[matched[0]], {first_form}};
        word.edge =
            sentence_.add(stage(word), entry, links[0]->start, links.back()->end, structure);
        sentence_.edges.back().surface = grammar_.types.literal(surface);
        sentence_.edges.back().tokens = word.length;
        sentence_.edges.back().daughters =
            sentence_.arena.store({matched.data(), word.length}).words;
        words_.push_back(std::move(word));
    }

    static Stage stage(const Entry& word) {
        return word.finished() ? Stage::word : Stage::unfinished;
    }

    bool already_used(Word rule, const Entry& word) const {
        for (const Edge* edge = &sentence_.edges[word.edge]; edge->arity;
             edge = &sentence_.edges[edge->daughters[0]])
            if (edge->instance == rules_.setup(rule).instance) return true;
        return false;
    }

    void apply_spelling_rule(Word rule, const Entry& word, Offer& offer) {
        if (!may_apply(rule, word, offer)) return;
        bool on_first = word.length > 1 && rules_.setup(rule).prefix;
        // On a multiword entry, all suffixes come before all prefixes.
        if (on_first ? !word.last.finished() : word.first.rules > 0) return;
        Entry result = word;
        const Progress& before = on_first ? word.first : word.last;
        Progress& after = on_first ? result.first : result.last;
        after.forms.clear();
        ++after.rules;
        for (Word form : before.forms)
            for (auto [step, outer] : (*before.all)[form].steps)
                if (step == rule &&
                    after.rules + (*before.all)[outer].distance <= setup_.max_spelling_rules &&
                    (outer != form || !already_used(rule, word)) &&
                    std::find(after.forms.begin(), after.forms.end(), outer) == after.forms.end())
                    after.forms.push_back(outer);
        if (!after.forms.empty()) apply(rule, word, offer, std::move(result));
    }

    bool may_apply(Word rule, const Entry& word, const Offer& offer) {
        const std::vector<Slot>& slots = rules_[rule].slots;
        return slots.size() == 1 && !RuleSet::known_not_to_feed(word.rule, slots[0]) &&
               !rules_.check.refuses(slots[0].demand, offer);
    }

    void apply(Word rule, const Entry& word, Offer& offer, Entry result) {
        const Edge& daughter = sentence_.edges[word.edge];
        std::pair key{daughter.structure.words, rule};
        auto known = word.is_remembered ? derived_.find(key) : derived_.end();
        Structure structure = known == derived_.end() ? derive(rule, word, offer) : known->second;
        if (known == derived_.end()) {
            result.is_remembered &= remembered_bytes() <= kRememberedBytes;
            if (structure)
                structure = (result.is_remembered ? remembered_ : sentence_.arena).store(structure);
            if (result.is_remembered) derived_.emplace(key, structure);
        }
        if (!structure) return;
        result.rule = rule;
        result.edge = sentence_.add(stage(result), rules_.setup(rule).instance, daughter.start,
                                    daughter.end, structure, &word.edge, 1);
        words_.push_back(std::move(result));
    }

    Structure derive(Word number, const Entry& word, Offer& offer) {
        Rule& rule = rules_[number];
        Structure daughter = sentence_.edges[word.edge].structure;
        sentence_.tick();
        unifier_.reset();
        Node mother = unifier_.mount(rule.structure), place = mother + rule.slots[0].offset;
        if (!unifier_.unify(place, unifier_.mount(daughter))) {
            rules_.check.learn(rule.daughter(0), rule.slots[0].demand, daughter.words, offer);
            if (word.rule != kNone) rules_.feeds(word.rule, number, 0);
            return {};
        }
        if (!orthography_.inflect(number, mother, place, word.length, word.is_given())) return {};
        return rules_.finish(unifier_, mother, true);
    }

    Grammar& grammar_;
    const ParserSetup& setup_;
    Unifier& unifier_;
    Tokens& tokens_;
    Sentence& sentence_;
    RuleSet rules_;
    Morphology morphology_;
    Orthography orthography_;
    QuickCheck token_check_;
    std::vector<Word> spelling_at_;
    std::unordered_multimap<std::u32string, Word> by_first_word_;
    std::optional<HomographOrder> homograph_order_;
    std::vector<Generic> generics_;
    std::unordered_map<Word, Structure> expanded_;
    // Without token mapping a word's structure depends on its entry and rules alone, so results
    // and failures are kept from one sentence to the next, by daughter and rule.
    std::map<std::pair<const Word*, Word>, Structure> derived_;
    Arena remembered_;
    unsigned epoch_ = 0;

    const Lattice* lattice_ = nullptr;
    const EntryFilter* filter_ = nullptr;
    std::deque<Forms> forms_;  // by token
    std::deque<Entry> words_;
};

}  // namespace tfs
