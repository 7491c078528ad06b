// One sentence, through all stages. The caller asks for them one by one.
#pragma once

#include <set>

#include "chart/reader.hpp"
#include "chart/replayer.hpp"
#include "chart/unpacker.hpp"
#include "ranking/best_first.hpp"
#include "words/lexicon.hpp"
#include "words/mapping.hpp"

namespace tfs {

struct Outcome {
    std::vector<Reading> readings;
    Limit limit = Limit::none;
    Word mapping_rule = kNone;  // the one at work when a limit was reached
    std::vector<Word> gaps;     // vertices that no word leaves or passes over
    bool gaps_are_unknown_words = false;
    double trees = 0;  // these three describe the forest
    std::vector<Key> pieces;
    std::set<Word> instances;
};

class Parser {
public:
    Parser(Grammar& grammar, ParserSetup setup, Matcher matcher)
        : grammar_(grammar),
          setup_(std::move(setup)),
          matcher_(std::move(matcher)),
          unifier_(grammar.types, grammar.shapes, grammar.constraints),
          token_builder_(grammar, setup_, unifier_, sentence),
          token_mapper_(grammar, setup_.token_rules, matcher_, unifier_, sentence),
          word_filter_(grammar, setup_.filter_rules, matcher_, unifier_, sentence),
          lexicon_(grammar, setup_, unifier_, token_builder_, sentence),
          chart_(grammar, setup_, sentence),
          builder_(grammar, setup_, unifier_, sentence),
          reader_(grammar, setup_, unifier_, sentence) {}
    Parser(const Parser&) = delete;

    // Both hold the last sentence until the next one.
    Sentence sentence;
    Lattice tokens;

    // Begins a sentence, and goes as far as its words.
    Outcome look_up(const std::vector<InputToken>& input, const Limits& limits,
                    const EntryFilter& filter) {
        Types& types = grammar_.types;
        bool in_use = grammar_.transient_literals_in_use.use_count() > 1;
        if (types.end() - types.sealed() > kTransientLiterals && !in_use)
            types.drop_transient_literals();
        sentence.begin(limits);
        builder_.begin();
        trees_ = nullptr;
        words_ = {};
        spanning_.reset();
        pieces_.reset();
        forest_.reset();
        return guarded([&](Outcome& outcome) { find_words(input, filter, outcome); });
    }

    // Each of these four starts a stream of trees, which `read` draws on.
    Outcome list_all() {
        return guarded([&](Outcome&) {
            const std::vector<Word>& phrases = spanning();
            auto unpacker = std::make_shared<Unpacker>(chart_, builder_, sentence);
            trees_ = [unpacker, &phrases, at = Word{0}, index = Word{0}]() mutable {
                for (; at < phrases.size(); ++at, index = 0)
                    if (Word edge = unpacker->tree(phrases[at], index++); edge != kNone)
                        return edge;
                return kNone;
            };
        });
    }
    Outcome list_best(std::shared_ptr<const Model> model) {
        return guarded([&](Outcome&) {
            list_by(ByModel(Scorer(*model, grammar_.types, sentence), forest(), sentence), model,
                    SIZE_MAX);
        });
    }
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

    // Up to `count` more readings. A model gives their derivations scores.
    Outcome read(std::size_t count, const Model* model, bool with_mrs) {
        std::optional<Scorer> scorer;
        if (model) scorer.emplace(*model, grammar_.types, sentence);
        return guarded([&](Outcome& outcome) {
            for (Word edge;
                 outcome.readings.size() < count && trees_ && (edge = trees_()) != kNone;)
                if (Word root = reader_.first_root(sentence.edges[edge].structure); root != kNone)
                    outcome.readings.push_back(
                        reader_.read(edge, root, scorer ? &*scorer : nullptr, with_mrs));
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

private:
    static constexpr Type kTransientLiterals = 20000;

    template <typename Step>
    Outcome guarded(Step step) {
        Outcome outcome;
        sentence.resume();
        try {
            step(outcome);
        } catch (const LimitReached& reached) {
            outcome.limit = reached.limit;
        } catch (const TooLarge&) {
            outcome.limit = Limit::size;
        } catch (const OutOfPatience&) {
            trees_ = nullptr;
        } catch (const EndlessCycle&) {
            outcome.limit = Limit::cycle;
        } catch (const std::bad_alloc&) {
            outcome.limit = Limit::memory;
        }
        sentence.pause();
        if (outcome.limit != Limit::none) trees_ = nullptr;
        outcome.mapping_rule = sentence.mapping_rule;
        return outcome;
    }

    // The phrases that a root may accept.
    const std::vector<Word>& spanning() {
        if (spanning_) return *spanning_;
        std::vector<Word> found;
        if (!words_.links.empty())
            for (Word phrase : chart_.build(words_))
                if (reader_.first_root(chart_.phrases[phrase].structure) != kNone)
                    found.push_back(phrase);
        return spanning_.emplace(std::move(found));
    }
    const Forest& forest() {
        return forest_ ? *forest_ : forest_.emplace(chart_, sentence, spanning());
    }
    const Pieces& pieces() {
        return pieces_ ? *pieces_ : pieces_.emplace(forest(), sentence, setup_.instance_names);
    }

    template <typename Weights>
    void list_by(Weights weights, std::shared_ptr<const Model> kept_alive, std::size_t steps) {
        auto search = std::make_shared<BestFirst<Weights>>(forest(), std::move(weights), builder_,
                                                           sentence, steps);
        trees_ = [search, kept_alive] { return search->next(); };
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

    Grammar& grammar_;
    ParserSetup setup_;
    Matcher matcher_;
    Unifier unifier_;
    Arena token_arena_;
    std::vector<InputToken> mapped_input_;
    unsigned epoch_ = 0;
    Tokens token_builder_;
    Mapper token_mapper_, word_filter_;
    Lexicon lexicon_;
    Chart chart_;
    Builder builder_;
    Reader reader_;

    Lattice words_;
    std::optional<std::vector<Word>> spanning_;
    std::optional<Forest> forest_;
    std::optional<Pieces> pieces_;
    std::function<Word()> trees_;
};

}  // namespace tfs
