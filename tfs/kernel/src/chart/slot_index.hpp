// Finds in one step all the rule daughters that a phrase might fill.
//
// It is the quick check and the rule filter turned inside out: for each bit of each lane, and for
// each rule, the set of slots that are known to refuse it.
#pragma once

#include "sentence/quick_check.hpp"

namespace tfs {

class SlotIndex {
public:
    void resize(Word slots, Word rules) {
        slots_ = slots;
        width_ = slots / 64 + 1;
        refusers_.assign((kLanes * 32 + rules) * width_, 0);
        noted_.assign(slots, {});
        refused_.resize(width_);
    }

    // A demand only ever gains bits.
    void note_demand(Word slot, const Demand& demand) {
        Demand& noted = noted_[slot];
        if (noted.version == demand.version) return;
        for (Word lane = 0; lane < kLanes; ++lane)
            for (Word fresh = demand.conflicts[lane] & ~noted.conflicts[lane]; fresh;
                 fresh &= fresh - 1)
                note(lane * 32 + lowest_bit(fresh), slot);
        noted = demand;
    }
    void note_not_fed(Word slot, Word producer) { note(kLanes * 32 + producer, slot); }

    // `producer` is the rule that made the phrase, or kNone.
    void find(const Offer& offer, Word producer, std::vector<Word>& found) {
        std::fill(refused_.begin(), refused_.end(), 0);
        if (producer != kNone) include(kLanes * 32 + producer);
        for (Word lane = 0; lane < kLanes; ++lane)
            if (offer.has[lane]) include(lane * 32 + lowest_bit(offer.has[lane]));
        found.clear();
        for (Word word = 0; word < width_; ++word)
            for (std::uint64_t open = ~refused_[word]; open; open &= open - 1)
                if (Word slot = word * 64 + lowest_bit(open); slot < slots_) found.push_back(slot);
    }

private:
    void note(Word row, Word slot) {
        refusers_[row * width_ + slot / 64] |= std::uint64_t{1} << slot % 64;
    }
    void include(Word row) {
        for (Word word = 0; word < width_; ++word) refused_[word] |= refusers_[row * width_ + word];
    }

    Word slots_ = 0, width_ = 0;
    std::vector<std::uint64_t> refusers_, refused_;
    std::vector<Demand> noted_;
};

}  // namespace tfs
