// A hash table from 64-bit keys, with open addressing. Ranking spends its time in these.
#pragma once

#include "unification/structure.hpp"

namespace tfs {

using Key = std::uint64_t;

inline Key key_of(Word high, Word low) { return Key{high} << 32 | low; }

// The same on every platform, so that a seed gives the same sample everywhere.
inline Key mixed(Key state, Key value) {
    state = (state ^ value) * 0x9e3779b97f4a7c15 + value;
    state = (state ^ state >> 31) * 0xbf58476d1ce4e5b9;
    return state ^ state >> 29;
}

template <typename Value>
class Table {
public:
    // The pointer is good until the next `put`.
    const Value* find(Key key) const {
        const Cell& cell = cells_[place(key)];
        return cell.key == kEmpty ? nullptr : &cell.value;
    }

    Value put(Key key, Value value) {
        if (2 * filled_ >= cells_.size()) grow();
        Cell& cell = cells_[place(key)];
        filled_ += cell.key == kEmpty;
        cell = {key, value};
        return value;
    }

    std::size_t size() const { return filled_; }

private:
    static constexpr Key kEmpty = ~Key{0};

    struct Cell {
        Key key = kEmpty;
        Value value{};
    };

    std::size_t place(Key key) const {
        std::size_t mask = cells_.size() - 1, at = (key * 0x9e3779b97f4a7c15) >> 32 & mask;
        while (cells_[at].key != kEmpty && cells_[at].key != key) at = (at + 1) & mask;
        return at;
    }

    void grow() {
        std::vector<Cell> old(2 * cells_.size());
        old.swap(cells_);
        for (const Cell& cell : old)
            if (cell.key != kEmpty) cells_[place(cell.key)] = cell;
    }

    std::vector<Cell> cells_ = std::vector<Cell>(64);
    std::size_t filled_ = 0;
};

}  // namespace tfs
