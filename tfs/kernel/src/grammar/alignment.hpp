// Lays structures of two grammars over each other, and collects the types that fall together.
#pragma once

#include <unordered_set>

#include "grammar/grammar.hpp"

namespace tfs {

class Alignment {
public:
    using Pairs = std::vector<std::pair<Type, Type>>;

    Alignment(const Grammar& left, const Grammar& right)
        : left_(left), right_(right), first_partner_(left.types.count(), kNone) {}

    // The pairs of types not met before, or nothing if the two differ in anything but their
    // types. Both grammars number features in the order of their names, so isomorphic structures
    // have the same layout.
    std::optional<Pairs> add(Structure a, Structure b) {
        if (a.size != b.size) return {};
        for (Word at = 0; at < a.size; at = left_.shapes.next_node(a, at))
            if (!same_node(a.words + at, b.words + at)) return {};
        Pairs fresh;
        for (Word at = 0; at < a.size; at = left_.shapes.next_node(a, at)) {
            Type left = a.words[at], right = b.words[at];
            if (left_.types.is_literal(left) || first_partner_[left] == right) continue;
            if (first_partner_[left] == kNone)
                first_partner_[left] = right;
            else if (!further_pairs_.insert(std::uint64_t{left} << 32 | right).second)
                continue;
            fresh.emplace_back(left, right);
        }
        return fresh;
    }

    void forget() {
        std::fill(first_partner_.begin(), first_partner_.end(), kNone);
        further_pairs_.clear();
    }

private:
    bool same_node(const Word* a, const Word* b) {
        bool is_literal = left_.types.is_literal(*a);
        if (is_literal != right_.types.is_literal(*b)) return false;
        if (is_literal && left_.types.text(*a) != right_.types.text(*b)) return false;
        return same_shape(a[1], b[1]) &&
               std::equal(a + kHeader, a + kHeader + left_.shapes.arity(a[1]), b + kHeader);
    }

    bool same_shape(Shape a, Shape b) {
        if (a >= equal_shapes_.size()) equal_shapes_.resize(a + 1, kNone);
        if (equal_shapes_[a] == b) return true;
        if (left_.shapes.arity(a) != right_.shapes.arity(b)) return false;
        for (Word arc = 0; arc < left_.shapes.arity(a); ++arc)
            if (left_.feature_names[left_.shapes.feature(a, arc)] !=
                right_.feature_names[right_.shapes.feature(b, arc)])
                return false;
        equal_shapes_[a] = b;
        return true;
    }

    const Grammar &left_, &right_;
    std::vector<Shape> equal_shapes_;
    std::vector<Type> first_partner_;
    std::unordered_set<std::uint64_t> further_pairs_;
};

}  // namespace tfs
