// The weights of a maximum-entropy model: local trees under a few ancestors.
//
// A symbol is a type, for the entries of that type, or an instance numbered after the types. A
// context is a chain of ancestors, cut to the longest that can still matter to some feature, which
// keeps the number of contexts that a phrase is weighed in small.
#pragma once

#include <string>

#include "unification/table.hpp"

namespace tfs {

class Model {
public:
    static constexpr Word kAboveRoot = kNone - 1, kNoContext = 0;
    static constexpr Word kMostAncestors = 4, kRow = 3 + kMostAncestors;

    // A row has a mother, two daughters and the ancestors from the nearest up, padded with kNone.
    // The daughter of an entry is the position of its form in `forms`.
    Model(const std::vector<Word>& rows, const std::vector<float>& weights,
          const std::vector<std::string>& forms) {
        for (Word at = 0; at < forms.size(); ++at) forms_.emplace(forms[at], at);
        for (std::size_t at = 0; at < weights.size(); ++at) {
            const Word *row = &rows[at * kRow], *end = std::find(row + 3, row + kRow, kNone);
            Word context = intern(row + 3, end), known = local(row[0], row[1], row[2]);
            if (known == kNone)
                known = locals_.put(local_key(row[0], row[1], row[2]),
                                    static_cast<Word>(locals_.size()));
            weights_.put(key_of(known, context), weights[at]);
        }
    }

    // These two give kNone for what no feature mentions.
    Word local(Word mother, Word first, Word second) const {
        const Word* known = locals_.find(local_key(mother, first, second));
        return known ? *known : kNone;
    }
    Word entry(Word type, const std::string& form) const {
        auto known = forms_.find(form);
        return known == forms_.end() ? kNone : local(type, known->second, kNone);
    }

    float weight(Word local, Word context) const {
        if (local == kNone) return 0;
        float shorter = context == kNoContext ? 0 : weight(local, shorter_[context]);
        const float* own = weights_.find(key_of(local, context));
        return own ? shorter + *own : shorter;
    }

    // The context of the daughters of `mother`.
    Word below(Word context, Word mother) const {
        if (const Word* known = below_.find(key_of(context, mother))) return *known;
        return context == kNoContext ? kNoContext : below(shorter_[context], mother);
    }

private:
    static Key local_key(Word mother, Word first, Word second) {
        return mixed(mixed(0, mother), key_of(first, second));
    }

    Word intern(const Word* nearest, const Word* end) {
        if (nearest == end) return kNoContext;
        Key key = key_of(intern(nearest + 1, end), *nearest);
        if (const Word* known = below_.find(key)) return *known;
        Word shorter = intern(nearest, end - 1);
        shorter_.push_back(shorter);
        return below_.put(key, static_cast<Word>(shorter_.size() - 1));
    }

    std::unordered_map<std::string, Word> forms_;
    Table<Word> locals_, below_;
    Table<float> weights_;
    std::vector<Word> shorter_{kNoContext};  // each context without its farthest ancestor
};

}  // namespace tfs
