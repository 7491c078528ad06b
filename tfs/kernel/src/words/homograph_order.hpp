// The order in which ACE meets entries of one spelling, which decides what filtering rules keep.
//
// It bisects the sorted lexicon until it hits one of them, goes on to the last, and then back from
// the hit to the first.
#pragma once

#include <algorithm>
#include <string>
#include <unordered_map>
#include <vector>

#include "unification/structure.hpp"

namespace tfs {

class HomographOrder {
public:
    explicit HomographOrder(const std::unordered_multimap<std::u32string, Word>& entries) {
        for (auto& [spelling, entry] : entries) sorted_.push_back(key(spelling));
        std::sort(sorted_.begin(), sorted_.end());
    }

    // `entries` are all those that have this spelling.
    void arrange(const std::u32string& spelling, std::vector<Word>& entries) const {
        if (entries.size() < 2) return;
        std::sort(entries.begin(), entries.end());
        std::ptrdiff_t first =
            std::lower_bound(sorted_.begin(), sorted_.end(), key(spelling)) - sorted_.begin();
        std::ptrdiff_t end = first + entries.size(), low = 0, high = sorted_.size() - 1, hit;
        while ((hit = (low + high) / 2) < first || hit >= end) {
            if (hit < first)
                low = hit + 1;
            else
                high = hit - 1;
        }
        auto middle = entries.begin() + (hit - first);
        std::reverse(entries.begin(), middle);
        std::rotate(entries.begin(), middle, entries.end());
    }

private:
    // Spellings are sorted with their closing quotes.
    static std::u32string key(const std::u32string& spelling) { return spelling + U'"'; }

    std::vector<std::u32string> sorted_;
};

}  // namespace tfs
