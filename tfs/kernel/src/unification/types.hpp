// The closed type hierarchy and the string literals below it.
#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "unification/structure.hpp"

namespace tfs {

// Patterns share the literals' table; this noncharacter (U+FFFF) marks them.
constexpr std::string_view kPatternMark = "\xef\xbf\xbf";

// Types are numbered so that parents come first. Literals take the numbers after them.
class Types {
public:
    Types(std::vector<std::vector<Type>> parents, Type string_type)
        : parents_(std::move(parents)),
          children_(parents_.size()),
          rows_(parents_.size()),
          count_(static_cast<Type>(parents_.size())),
          string_type_(string_type),
          memo_shift_(count_ < 4000 ? 50 : 47),
          memo_(std::size_t{1} << (64 - memo_shift_)) {
        for (Type type = 0; type < count_; ++type)
            for (Type parent : parents_[type]) children_[parent].push_back(type);
    }

    Type count() const { return count_; }
    Type string_type() const { return string_type_; }
    const std::vector<Type>& parents(Type type) const { return parents_[type]; }
    bool is_literal(Type type) const { return type >= count_; }

    // The greatest lower bound, or kNone.
    TFS_INLINE Type meet(Type a, Type b) {
        if (a == b) return a;
        Type general = std::min(a, b), specific = std::max(a, b);
        if (general == kTop) return specific;
        if (specific >= count_) return literal_meet(general, specific);
        std::uint64_t key = std::uint64_t{general} << 32 | specific;
        Memo& memo = memo_[key * 0x9e3779b97f4a7c15 >> memo_shift_];
        if (memo.general != general || memo.specific != specific)
            memo = {general, specific, first_common_descendant(general, specific)};
        return memo.meet;
    }

    bool subsumes(Type general, Type specific) {
        return general == kTop || (general <= specific && meet(general, specific) == specific);
    }

    Type find_literal(std::string_view text) const {
        auto known = literal_numbers_.find(text);
        return known == literal_numbers_.end() ? kNone : known->second;
    }
    Type literal(std::string_view text) {
        Type known = find_literal(text);
        return known == kNone ? add_literal(text) : known;
    }
    // The string that tells one variable of a generator's input from the others.
    Type skolem(Word variable) { return literal('#' + std::to_string(variable)); }
    Type add_literal(std::string_view text) {
        Type number = end();
        literal_numbers_.emplace(literals_.emplace_back(text), number);
        return number;
    }
    void add_literals(const std::vector<std::string>& texts) {
        literal_numbers_.reserve(2 * texts.size());
        for (const std::string& text : texts) add_literal(text);
    }
    const std::string& text(Type literal) const { return literals_[literal - count_]; }
    bool is_pattern(Type type) const {
        return is_literal(type) && text(type).compare(0, kPatternMark.size(), kPatternMark) == 0;
    }
    Type end() const { return count_ + static_cast<Type>(literals_.size()); }

    // Literals made from parser input come after the grammar's own, and can be dropped.
    void seal() {
        for (Word variable = 0; variable < kLastingSkolems; ++variable) skolem(variable);
        sealed_ = end();
    }
    Type sealed() const { return sealed_; }
    unsigned epoch() const { return epoch_; }
    void drop_transient_literals() {
        for (; end() > sealed_; literals_.pop_back()) literal_numbers_.erase(literals_.back());
        ++epoch_;
    }

private:
    static constexpr Word kLastingSkolems = 96;  // the quick check learns only lasting literals

    struct Memo {
        Type general = kTop, specific = kTop, meet = kTop;
    };
    using Row = std::vector<std::uint64_t>;

    TFS_OUTLINE Type literal_meet(Type other, Type literal) {
        return other < count_ && subsumes(other, string_type_) ? literal : kNone;
    }

    TFS_OUTLINE Type first_common_descendant(Type general, Type specific) {
        if (children_[general].empty()) return kNone;
        const Row& upper = row(general);
        if (upper[specific / 64] >> specific % 64 & 1) return specific;
        if (children_[specific].empty()) return kNone;
        const Row& lower = row(specific);
        for (Type word = specific / 64; word < upper.size(); ++word)
            if (std::uint64_t both = upper[word] & lower[word]) return word * 64 + lowest_bit(both);
        return kNone;
    }

    // One row of the subsumption matrix, made when first needed.
    const Row& row(Type type) {
        Row& bits = rows_[type];
        if (!bits.empty()) return bits;
        bits.resize(count_ / 64 + 1);
        std::vector<Type> pending{type};
        while (!pending.empty()) {
            Type next = pending.back();
            pending.pop_back();
            if (bits[next / 64] >> next % 64 & 1) continue;
            bits[next / 64] |= std::uint64_t{1} << next % 64;
            pending.insert(pending.end(), children_[next].begin(), children_[next].end());
        }
        return bits;
    }

    std::vector<std::vector<Type>> parents_, children_;
    std::vector<Row> rows_;
    Type count_, string_type_, sealed_ = 0;
    int memo_shift_;
    std::vector<Memo> memo_;
    std::deque<std::string> literals_;
    std::unordered_map<std::string_view, Type> literal_numbers_;
    unsigned epoch_ = 0;
};

}  // namespace tfs
