// One sentence, through all stages.
#pragma once

#include "chart/unpacker.hpp"
#include "semantics/mrs.hpp"
#include "words/lexicon.hpp"
#include "words/mapping.hpp"

namespace tfs {

// Edge, root, derivation, MRS, and whether the idiom rules have yet to approve it.
using Reading = std::tuple<Word, Word, std::string, std::string, bool>;

struct Outcome {
    std::vector<Reading> readings;
    Limit limit = Limit::none;
    Word mapping_rule = kNone;  // the one at work when a limit was reached
    std::vector<Word> gaps;     // vertices that no word leaves or passes over
    bool gaps_are_unknown_words = false;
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
          unpacker_(grammar, setup_, chart_, unifier_, sentence) {
        for (Word root : setup_.roots) roots_.push_back(condition(root));
        if (setup_.non_idiom_root != kNone) non_idiom_root_ = condition(setup_.non_idiom_root);
        if (setup_.mrs) mrs_.emplace(grammar, *setup_.mrs, setup_.lists);
    }
    Parser(const Parser&) = delete;

    // Both hold the last sentence until the next one.
    Sentence sentence;
    Lattice tokens;

    Outcome parse(const std::vector<InputToken>& input, const Limits& limits,
                  const EntryFilter& filter) {
        Types& types = grammar_.types;
        bool in_use = grammar_.transient_literals_in_use.use_count() > 1;
        if (types.end() - types.sealed() > kTransientLiterals && !in_use)
            types.drop_transient_literals();
        sentence.begin(limits);
        Outcome outcome;
        try {
            run(input, filter, outcome);
        } catch (const LimitReached& reached) {
            outcome.limit = reached.limit;
        } catch (const TooLarge&) {
            outcome.limit = Limit::size;
        } catch (const std::bad_alloc&) {
            outcome.limit = Limit::memory;
        }
        outcome.mapping_rule = sentence.mapping_rule;
        return outcome;
    }

private:
    static constexpr Type kTransientLiterals = 20000;

    Structure condition(Word owner) {
        Type types = grammar_.types.count();
        return owner < types ? grammar_.constraints[owner]
                             : arena_.store(expand_sound(grammar_, owner - types));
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

    void run(const std::vector<InputToken>& input, const EntryFilter& filter, Outcome& outcome) {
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

        const std::vector<Word>& spanning = chart_.build(words);
        unpacker_.begin();
        for (Word phrase : spanning)
            if (first_root(chart_.phrases[phrase].structure) != kNone) read_off(phrase, outcome);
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

    bool satisfies(Structure sign, Structure condition) {
        unifier_.reset();
        Node node = unifier_.mount(sign);
        return unifier_.unify(node, unifier_.mount(condition));
    }

    Word first_root(Structure sign) {
        for (Word root = 0; root < roots_.size(); ++root)
            if (satisfies(sign, roots_[root])) return root;
        return kNone;
    }

    void read_off(Word phrase, Outcome& outcome) {
        for (Word index = 0, edge; (edge = unpacker_.tree(phrase, index)) != kNone; ++index) {
            Structure sign = sentence.edges[edge].structure;
            Word root = first_root(sign), position = 0;
            if (root == kNone) continue;
            if (outcome.readings.size() >= sentence.limits().readings)
                throw LimitReached{Limit::readings};
            std::string derivation;
            write_derivation(derivation, edge, position, 0);
            std::string mrs = mrs_ ? mrs_->write(sign) : "";
            sentence.count_bytes(derivation.size() + mrs.size());
            outcome.readings.emplace_back(edge, root, std::move(derivation), std::move(mrs),
                                          non_idiom_root_ && !satisfies(sign, non_idiom_root_));
        }
    }

    // Positions count the tokens of this tree, which in a lattice need not be its vertices.
    void write_derivation(std::string& out, Word number, Word& position, int depth) const {
        if (depth > kMaxDepth) throw TooLarge{};
        const Edge& edge = sentence.edges[number];
        ((out += "(0 ") += setup_.instance_names[edge.instance]) += " 0 ";
        ((out += std::to_string(position)) += ' ') += std::to_string(position + edge.tokens);
        for (Word at = 0; at < edge.arity; ++at)
            write_derivation(out += ' ', edge.daughters[at], position, depth + 1);
        if (!edge.arity) {
            append_quoted(out += " (", grammar_.types.text(edge.surface));
            out += ')';
            position += edge.tokens;
        }
        out += ')';
    }

    Grammar& grammar_;
    ParserSetup setup_;
    Matcher matcher_;
    Unifier unifier_;
    Arena arena_, token_arena_;
    std::vector<InputToken> mapped_input_;
    unsigned epoch_ = 0;
    Tokens token_builder_;
    Mapper token_mapper_, word_filter_;
    Lexicon lexicon_;
    Chart chart_;
    Unpacker unpacker_;
    std::vector<Structure> roots_;
    Structure non_idiom_root_;
    std::optional<MrsWriter> mrs_;
};

}  // namespace tfs
