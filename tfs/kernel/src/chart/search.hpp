// Drawing trees from a chart, in parsing and in generation alike.
#pragma once

#include <set>

#include "chart/reader.hpp"
#include "chart/unpacker.hpp"
#include "ranking/best_first.hpp"

namespace tfs {

struct Outcome {
    std::vector<Reading> readings;
    Limit limit = Limit::none;
    Word mapping_rule = kNone;  // the one at work when a limit was reached
    std::vector<Word> gaps;     // vertices that no word leaves or passes over
    bool gaps_are_unknown_words = false;
    double trees = 0, weight = 0;  // these four describe the forest
    std::vector<Key> pieces;
    std::set<Word> instances;
};

class Search {
public:
    Search(Grammar& grammar, ParserSetup setup, Matcher matcher, Kind kind)
        : grammar_(grammar),
          setup_(std::move(setup)),
          matcher_(std::move(matcher)),
          unifier_(grammar.types, grammar.shapes, grammar.constraints),
          builder_(grammar, setup_, unifier_, sentence, kind),
          reader_(grammar, setup_, unifier_, sentence),
          writes_derivations_(kind == Kind::syntactic) {}
    Search(const Search&) = delete;
    virtual ~Search() = default;

    Sentence sentence;  // holds the last item until the next one

    void number_derivations() { reader_.numbers_nodes = true; }

    // Each of these two starts a stream of trees, which `read` draws on.
    Outcome list_all() {
        return guarded([&](Outcome&) {
            const std::vector<Word>& phrases = spanning();
            auto unpacker = std::make_shared<Unpacker>(chart(), builder_, sentence);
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
    // Up to `count` more readings. A model gives their derivations scores.
    Outcome read(std::size_t count, const Model* model, bool with_mrs) {
        std::optional<Scorer> scorer;
        if (model) scorer.emplace(*model, grammar_.types, sentence);
        return guarded([&](Outcome& outcome) {
            for (Word edge;
                 outcome.readings.size() < count && trees_ && (edge = trees_()) != kNone;)
                if (Word root = reader_.first_root(sentence.edges[edge].structure); root != kNone)
                    outcome.readings.push_back(reader_.read(edge, root, scorer ? &*scorer : nullptr,
                                                            with_mrs, writes_derivations_));
        });
    }

protected:
    // Builds the chart, and gives the phrases that have all of the input.
    virtual const std::vector<Word>& complete_phrases() = 0;
    virtual PackedChart& chart() = 0;

    void begin(const Limits& limits) {
        sentence.begin(limits);
        builder_.begin();
        trees_ = nullptr;
        spanning_.reset();
        forest_.reset();
    }

    template <typename Step>
    Outcome guarded(Step step) {
        Outcome outcome;
        outcome.limit = sentence.within_limits([&] {
            try {
                step(outcome);
            } catch (const OutOfPatience&) {
                trees_ = nullptr;
            } catch (const EndlessCycle&) {
                throw LimitReached{Limit::cycle};
            }
        });
        if (outcome.limit != Limit::none) trees_ = nullptr;
        outcome.mapping_rule = sentence.mapping_rule;
        return outcome;
    }

    // The phrases that a root may accept.
    const std::vector<Word>& spanning() {
        if (spanning_) return *spanning_;
        std::vector<Word> found;
        for (Word phrase : complete_phrases())
            if (reader_.first_root(chart().phrases[phrase].structure) != kNone)
                found.push_back(phrase);
        return spanning_.emplace(std::move(found));
    }
    const Forest& forest() {
        return forest_ ? *forest_ : forest_.emplace(chart(), sentence, spanning());
    }

    template <typename Weights>
    void list_by(Weights weights, std::shared_ptr<const Model> kept_alive, std::size_t steps) {
        auto search = std::make_shared<BestFirst<Weights>>(forest(), std::move(weights), builder_,
                                                           sentence, steps);
        trees_ = [search, kept_alive] { return search->next(); };
    }

    Grammar& grammar_;
    ParserSetup setup_;
    Matcher matcher_;
    Unifier unifier_;
    Builder builder_;
    Reader reader_;
    std::function<Word()> trees_;

private:
    bool writes_derivations_;  // a generator's have to wait until its trees are spelt
    std::optional<std::vector<Word>> spanning_;
    std::optional<Forest> forest_;
};

}  // namespace tfs
