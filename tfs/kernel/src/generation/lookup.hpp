// Finds the entries and rules whose predications are among those of an MRS.
#pragma once

#include <bitset>

#include "semantics/graph.hpp"
#include "sentence/sentence.hpp"

namespace tfs {

constexpr std::size_t kMaxPredications = 256;
using Coverage = std::bitset<kMaxPredications>;

struct GeneratorSetup {
    Path entry_rels, rule_rels, entry_constant;
    std::vector<Word> meanings;  // as Validation has them
    std::vector<Word> signs;     // the entries and rules that may be used
    Path cut_from_results;
    bool filters_inaccessible = false;
};

class SemanticIndex {
public:
    // An instance, and the input's predication for each of its own.
    using Assignment = std::pair<Word, std::vector<Word>>;

    SemanticIndex(Grammar& grammar, const MrsSetup& mrs, const GeneratorSetup& setup,
                  Sentence& sentence)
        : grammar_(grammar),
          mrs_(mrs),
          meanings_(setup.meanings),
          sentence_(sentence),
          constant_(grammar.feature("CARG")) {
        for (Word at = 0; at < meanings_.size(); at += 1 + meanings_[at]) starts_.push_back(at);
        uses_.resize(grammar.types.sealed());
        for (Word sign : setup.signs) {
            const Word* meaning = &meanings_[starts_.at(sign)];
            if (!size(sign)) {
                empty.push_back(sign);
                continue;
            }
            bool has_constant = meaning[1] != kNone;
            (has_constant ? by_constant_ : by_predicate_)
                .emplace_back(meaning[has_constant ? 1 : 2], sign);
            for (Word at = 0; at < size(sign); ++at)
                uses_.at(meaning[2 + at]) |= at == 0 && has_constant ? kBesideConstant : kIndexed;
        }
        std::sort(by_constant_.begin(), by_constant_.end());
        std::sort(by_predicate_.begin(), by_predicate_.end());
    }

    static constexpr char kIndexed = 1, kBesideConstant = 2;

    std::vector<Word> empty;  // the signs without predications

    Word size(Word sign) const { return std::max<Word>(meanings_[starts_.at(sign)], 1) - 1; }
    int uses(Type predicate) const { return predicate < uses_.size() ? uses_[predicate] : 0; }

    Type constant(const Graph& graph, Word predication) const {
        const Word* value =
            grammar_.shapes.follow(&graph.words[graph.predications[predication].node], constant_);
        return value && grammar_.types.is_literal(*value) ? *value : kNone;
    }

    // `related` has, for each predication, the grammar's predicates that it calls for.
    std::vector<Assignment> assignments(const Graph& graph,
                                        const std::vector<std::vector<Type>>& related) {
        graph_ = &graph;
        related_ = &related;
        found_.clear();
        for (Word first = 0; first < related.size(); ++first) {
            auto start_from = [&](const Index& index, Type key) {
                for (auto at =
                         std::lower_bound(index.begin(), index.end(), std::pair{key, Word{0}});
                     at != index.end() && at->first == key; ++at) {
                    std::vector<Word> chosen{first};
                    extend(at->second, chosen);
                }
            };
            for (Type predicate : related[first]) start_from(by_predicate_, predicate);
            start_from(by_constant_, constant(graph, first));
        }
        return std::move(found_);
    }

private:
    using Index = std::vector<std::pair<Type, Word>>;

    void extend(Word sign, std::vector<Word>& chosen) {
        if (chosen.size() == size(sign)) {
            sentence_.count_edge();
            found_.emplace_back(sign, chosen);
            return;
        }
        Type wanted = meanings_[starts_[sign] + 2 + chosen.size()];
        auto calls_for = [&](const std::vector<Type>& types) {
            return std::binary_search(types.begin(), types.end(), wanted);
        };
        if (std::none_of(related_->begin(), related_->end(), calls_for)) return;
        for (Word next = 0; next < related_->size(); ++next) {
            if (std::count(chosen.begin(), chosen.end(), next) ||
                !(calls_for((*related_)[next]) || overlaps(next, wanted)))
                continue;
            chosen.push_back(next);
            extend(sign, chosen);
            chosen.pop_back();
        }
    }

    // Once some predication calls for a predicate, ACE takes any that shares a subtype with it.
    bool overlaps(Word predication, Type wanted) const {
        const Word* own = grammar_.shapes.follow(
            &graph_->words[graph_->predications[predication].node], mrs_.predicate);
        return own && !mrs_.normalise_predicates && !grammar_.types.is_literal(*own) &&
               !grammar_.types.is_literal(wanted) && grammar_.types.meet(*own, wanted) != kNone;
    }

    Grammar& grammar_;
    const MrsSetup& mrs_;
    const std::vector<Word>& meanings_;
    Sentence& sentence_;
    Feature constant_;
    std::vector<Word> starts_;
    std::vector<char> uses_;
    Index by_predicate_, by_constant_;

    const Graph* graph_ = nullptr;
    const std::vector<std::vector<Type>>* related_ = nullptr;
    std::vector<Assignment> found_;
};

}  // namespace tfs
