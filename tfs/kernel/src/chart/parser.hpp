// One sentence, through all stages. The caller asks for them one by one.
#pragma once

#include "chart/chart.hpp"
#include "chart/replayer.hpp"
#include "chart/search.hpp"
#include "ranking/inside.hpp"
#include "words/lexicon.hpp"
#include "words/mapping.hpp"

namespace tfs {

class Parser : public Search {
public:
    Parser(Grammar& grammar, ParserSetup setup, Matcher matcher)
        : Search(grammar, std::move(setup), std::move(matcher), Kind::syntactic),
          token_builder_(grammar, setup_, unifier_, sentence),
          token_mapper_(grammar, setup_.token_rules, matcher_, unifier_, sentence),
          word_filter_(grammar, setup_.filter_rules, matcher_, unifier_, sentence),
          lexicon_(grammar, setup_, unifier_, token_builder_, sentence),
          chart_(grammar, setup_, sentence) {}

    Lattice tokens;  // of the last sentence

    // Begins a sentence, and goes as far as its words.
    Outcome look_up(const std::vector<InputToken>& input, const Limits& limits,
                    const EntryFilter& filter) {
        grammar_.begin_item();
        begin(limits);
        words_ = {};
        pieces_.reset();
        return guarded([&](Outcome& outcome) { find_words(input, filter, outcome); });
    }

    // Two more ways to start a stream of trees.
    Outcome list_by_lot(const Wishes& wishes, std::size_t steps) {
        return guarded(
            [&](Outcome&) { list_by(ByLot(wishes, forest(), pieces(), sentence), {}, steps); });
    }
    Outcome list_replays(const Outline& outline) {
        return guarded([&](Outcome&) {
            trees_ = [edges = Replayer(outline, words_, builder_, sentence).spanning_edges(),
                      at = std::size_t{0}]() mutable {
                return at < edges.size() ? edges[at++] : kNone;
            };
        });
    }

    Outcome survey(bool with_pieces) {
        return guarded([&](Outcome& outcome) {
            outcome.trees = forest().tree_count();
            if (!with_pieces) return;
            outcome.pieces = pieces().keys;
            for (const Forest::Group& group : forest().groups)
                outcome.instances.insert(group.instance);
            for (const Forest::Local& local : forest().locals)
                for (Word word = local.word; word != kNone && sentence.edges[word].arity;) {
                    word = sentence.edges[word].daughters[0];
                    outcome.instances.insert(sentence.edges[word].instance);
                }
        });
    }

    Outcome weigh(const Model* model) {
        return guarded([&](Outcome& outcome) {
            if (!model) return void(outcome.weight = std::log(forest().tree_count()));
            ByModel weights(Scorer(*model, grammar_.types, sentence), forest(), sentence);
            outcome.weight = Inside(forest(), std::move(weights), sentence).total();
        });
    }

private:
    const std::vector<Word>& complete_phrases() override {
        static const std::vector<Word> none;
        return words_.links.empty() ? none : chart_.build(words_);
    }
    PackedChart& chart() override { return chart_; }

    const Pieces& pieces() {
        return pieces_ ? *pieces_ : pieces_.emplace(forest(), sentence, setup_.instance_names);
    }

    static std::vector<Word> gaps(const Lattice& words) {
        std::vector<char> covered(words.end);
        for (const Link& word : words.links)
            std::fill(&covered[0] + word.start, &covered[0] + word.end, true);
        std::vector<Word> found;
        for (Word vertex = 0; vertex < words.end; ++vertex)
            if (!covered[vertex]) found.push_back(vertex);
        return found;
    }

    // A sentence is parsed again and again when its entries are pruned, so its tokens are kept.
    void map_tokens(const std::vector<InputToken>& input) {
        if (input == mapped_input_ && epoch_ == grammar_.types.epoch()) return;
        mapped_input_.clear();
        tokens = {};
        token_arena_.clear();
        if (input.empty()) return;
        Lattice mapped = token_builder_.read(input);
        if (setup_.tokens) token_mapper_.apply(mapped);
        mapped.sort();
        for (Link& token : mapped.links) {
            if (token.form == kNone) token_builder_.describe(token);
            token.structure = token_arena_.store(token.structure);
            token.offer = nullptr;
        }
        tokens = std::move(mapped);
        mapped_input_ = input;
        epoch_ = grammar_.types.epoch();
    }

    void find_words(const std::vector<InputToken>& input, const EntryFilter& filter,
                    Outcome& outcome) {
        map_tokens(input);
        if (tokens.links.empty()) return;
        lexicon_.look_up(tokens, input, filter);
        outcome.gaps = gaps(lexicon_.words(false));
        if ((outcome.gaps_are_unknown_words = !outcome.gaps.empty())) return;
        if (setup_.dependencies_first) lexicon_.check_dependencies(false);
        lexicon_.apply_rules();
        if (!setup_.dependencies_first) lexicon_.check_dependencies(true);
        Lattice words = lexicon_.words(true);
        if (!(outcome.gaps = gaps(words)).empty()) return;
        filter_words(words);
        words_ = std::move(words);
    }

    void filter_words(Lattice& words) {
        Word vertices = words.vertices;
        word_filter_.apply(words);
        for (Link& word : words.links) {
            // The chart cannot take a word that ends at a vertex which a filtering rule made.
            word.removed |= word.start >= vertices || word.end >= vertices;
            Edge source = sentence.edges[word.edge];
            if (word.structure.words == source.structure.words) {
                if (word.removed) sentence.edges[word.edge].stage = Stage::dropped;
            } else if (!word.removed) {
                source.stage = Stage::word;
                source.structure = word.structure;
                word.edge = static_cast<Word>(sentence.edges.size());
                sentence.edges.push_back(source);
            }
        }
    }

    Arena token_arena_;
    std::vector<InputToken> mapped_input_;
    unsigned epoch_ = 0;
    Tokens token_builder_;
    Mapper token_mapper_, word_filter_;
    Lexicon lexicon_;
    Chart chart_;

    Lattice words_;
    std::optional<Pieces> pieces_;
};

}  // namespace tfs
