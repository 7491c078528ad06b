// Two ways to weigh a forest: by a model, or so as to draw a sample.
#pragma once

#include <unordered_set>

#include "ranking/forest.hpp"
#include "ranking/model.hpp"

namespace tfs {

// Scores trees that are already built.
class Scorer {
public:
    Scorer(const Model& model, const Types& types, const Sentence& sentence)
        : model(model), types_(types), sentence_(sentence) {}

    const Model& model;

    Word top_context() const { return model.below(Model::kNoContext, Model::kAboveRoot); }
    Word rule_symbol(Word instance) const { return types_.count() + instance; }
    Word symbol(const Edge& edge) const {
        return edge.arity ? rule_symbol(edge.instance) : edge.structure.words[0];
    }

    // Daughters after the second do not count, but ACE loses the feature of two rules if an entry
    // follows them.
    template <typename SymbolOf>
    Word local(Word instance, Word arity, SymbolOf daughter) const {
        auto is_entry = [&](Word at) { return daughter(at) < types_.count(); };
        for (Word at = 2; at < arity; ++at)
            if (is_entry(at) && !is_entry(0) && !is_entry(1)) return kNone;
        return model.local(rule_symbol(instance), daughter(0), arity > 1 ? daughter(1) : kNone);
    }

    // `nodes` gets the score of every node, mothers before daughters.
    float score(Word number, Word context, std::vector<float>* nodes = nullptr) const {
        const Edge& edge = sentence_.edges[number];
        auto daughter = [&](Word at) { return symbol(sentence_.edges[edge.daughters[at]]); };
        // A generated entry has no tokens, and so no feature of its own.
        float total = model.weight(edge.arity ? local(edge.instance, edge.arity, daughter)
                                   : edge.surface == kNone
                                       ? kNone
                                       : model.entry(symbol(edge), types_.text(edge.surface)),
                                   context);
        std::size_t place = nodes ? nodes->size() : 0;
        if (nodes) nodes->push_back(0);
        for (Word at = 0; at < edge.arity; ++at)
            total += score(edge.daughters[at], model.below(context, symbol(edge)), nodes);
        if (nodes) (*nodes)[place] = total;
        return total;
    }

private:
    const Types& types_;
    const Sentence& sentence_;
};

class ByModel {
public:
    ByModel(const Scorer& scorer, const Forest& forest, const Sentence& sentence)
        : scorer_(scorer), forest_(forest) {
        for (const Forest::Local& local : forest.locals) {
            auto daughter = [&](Word at) {
                const Forest::Group& group = forest.groups[local.daughters[at]];
                return group.word == kNone ? scorer.rule_symbol(group.instance)
                                           : scorer.symbol(sentence.edges[group.word]);
            };
            Word instance = forest.groups[local.group].instance;
            known_.push_back(local.arity ? scorer.local(instance, local.arity, daughter) : kNone);
        }
    }

    Word top_context() const { return scorer_.top_context(); }
    Word below(Word context, Word instance) const {
        return scorer_.model.below(context, scorer_.rule_symbol(instance));
    }
    double of_local(Word local, Word context) const {
        Word word = forest_.locals[local].word;
        return word == kNone ? scorer_.model.weight(known_[local], context)
                             : scorer_.score(word, context);
    }
    double of_way(Word, Word) const { return 0; }

private:
    Scorer scorer_;
    const Forest& forest_;
    std::vector<Word> known_;
};

// A piece is a word with its lexical rules, or a rule over given spans and daughters' tops. Its key
// is made of names, so it means the same in the forest of another grammar.
class Pieces {
public:
    Pieces(const Forest& forest, const Sentence& sentence, const std::vector<std::string>& names) {
        std::vector<Key> groups;
        for (const Forest::Group& group : forest.groups)
            groups.push_back(mixed(named(names[group.instance]), key_of(group.start, group.end)));
        for (const Forest::Local& local : forest.locals) {
            first_.push_back(keys.size());
            if (!local.arity) {
                keys.push_back(groups[local.group]);
                for (const Edge* edge = &sentence.edges[local.word]; edge->arity;) {
                    edge = &sentence.edges[edge->daughters[0]];
                    keys.back() = mixed(keys.back(), named(names[edge->instance]));
                }
            }
            for (Word way = 0; way < local.ways(); ++way) {
                keys.push_back(groups[local.group]);
                for (Word at = 0; at < local.arity; ++at)
                    keys.back() = mixed(keys.back(), groups[local.way(way)[at]]);
            }
        }
    }

    std::vector<Key> keys;

    std::size_t place(Word local, Word way) const { return first_[local] + way; }

private:
    static Key named(const std::string& name) {
        Key key = 0;
        for (unsigned char letter : name)
            key = mixed(key, letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter);
        return key;
    }

    std::vector<std::size_t> first_;
};

// What a sample should hold, if any reading does.
struct Wishes {
    Key seed = 0;
    std::vector<Key> pieces;
    std::vector<Word> instances;
};

// Each piece gets a small random weight, and a large one if it meets a wish.
class ByLot {
public:
    static constexpr double kWish = 1 << 12;

    ByLot(const Wishes& wishes, const Forest& forest, const Pieces& pieces,
          const Sentence& sentence)
        : pieces_(pieces), for_local_(forest.locals.size()) {
        std::unordered_set<Key> wanted(wishes.pieces.begin(), wishes.pieces.end());
        for (Key key : pieces.keys)
            for_piece_.push_back(static_cast<double>(mixed(mixed(0, wishes.seed), key) >> 11) /
                                     (Key{1} << 53) -
                                 0.5 + kWish * wanted.count(key));
        std::unordered_set<Word> instances(wishes.instances.begin(), wishes.instances.end());
        for (Word number = 0; number < forest.locals.size(); ++number) {
            const Forest::Local& local = forest.locals[number];
            bool is_wanted = instances.count(forest.groups[local.group].instance);
            if (!local.arity) {
                for_local_[number] = of_way(number, 0);
                for (const Edge* edge = &sentence.edges[local.word]; edge->arity;) {
                    edge = &sentence.edges[edge->daughters[0]];
                    is_wanted |= instances.count(edge->instance);
                }
            }
            for_local_[number] += kWish * is_wanted;
        }
    }

    Word top_context() const { return 0; }
    Word below(Word, Word) const { return 0; }
    double of_local(Word local, Word) const { return for_local_[local]; }
    double of_way(Word local, Word way) const { return for_piece_[pieces_.place(local, way)]; }

private:
    const Pieces& pieces_;
    std::vector<double> for_local_, for_piece_;
};

}  // namespace tfs
