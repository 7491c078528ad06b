// Subsumption of stored structures, in both directions in one walk.
#pragma once

#include "unification/types.hpp"

namespace tfs {

class Subsumption {
public:
    struct Verdict {
        bool forward, backward;  // a subsumes b; b subsumes a
    };

    Subsumption(Types& types, const Shapes& shapes) : types_(types), shapes_(shapes) {}

    // Only the directions set in `possible` are tested.
    Verdict compare(Structure a, Structure b, Verdict possible = {true, true}) {
        Word size = std::max(a.size, b.size);
        if (image_in_b_.size() < size) {
            image_in_b_.resize(size);
            image_in_a_.resize(size);
        }
        if (next_stamp_ > kNone - size) {
            std::fill(image_in_a_.begin(), image_in_a_.end(), 0);
            std::fill(image_in_b_.begin(), image_in_b_.end(), 0);
            next_stamp_ = 1;
        }
        stamp_ = next_stamp_;
        next_stamp_ += size;
        a_ = a.words;
        b_ = b.words;
        verdict_ = possible;
        walk(0, 0);
        return verdict_;
    }

private:
    // Records where a node maps to. True if that is news; a second, different image ends the
    // direction, since the other side lacks this reentrancy.
    bool map(Word& image, Word target, bool& direction) const {
        if (image < stamp_) {
            image = stamp_ + target;
            return direction;
        }
        if (image != stamp_ + target) direction = false;
        return false;
    }

    bool walk(Word a, Word b) {
        bool new_forward = map(image_in_b_[a], b, verdict_.forward);
        bool new_backward = map(image_in_a_[b], a, verdict_.backward);
        if (!new_forward && !new_backward) return open();
        if (a_[a] != b_[b]) {
            Type meet = types_.meet(a_[a], b_[b]);
            verdict_.forward &= meet == b_[b];
            verdict_.backward &= meet == a_[a];
            if (!open()) return false;
        }
        Shape shape_a = a_[a + 1], shape_b = b_[b + 1];
        Word arity_a = shapes_.arity(shape_a), arity_b = shapes_.arity(shape_b), shared = 0;
        for (Word i = 0, j = 0; i < arity_a && j < arity_b;) {
            Feature left = shapes_.feature(shape_a, i), right = shapes_.feature(shape_b, j);
            if (left == right) {
                ++shared;
                if (!walk(a + a_[a + kHeader + i], b + b_[b + kHeader + j])) return false;
            }
            i += left <= right;
            j += right <= left;
        }
        verdict_.forward &= shared == arity_a;
        verdict_.backward &= shared == arity_b;
        return open();
    }

    bool open() const { return verdict_.forward || verdict_.backward; }

    Types& types_;
    const Shapes& shapes_;
    const Word *a_ = nullptr, *b_ = nullptr;
    std::vector<Word> image_in_a_, image_in_b_;
    Word stamp_ = 0, next_stamp_ = 1;
    Verdict verdict_{};
};

}  // namespace tfs
