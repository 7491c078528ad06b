// Feature structures as flat arrays of words.
//
// A node is [type][shape][one offset for each feature of the shape]. Offsets are relative to the
// node, so a structure can be moved with memcpy. Stored structures list their nodes depth first
// from the root, features in order, so that equal structures have equal bytes.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <map>
#include <memory>
#include <string_view>
#include <unordered_map>
#include <vector>

// The unifier's speed rests on keeping rare paths out of its loops.
#if defined(__GNUC__)
#define TFS_INLINE inline __attribute__((always_inline))
#define TFS_OUTLINE __attribute__((noinline))
#else
#define TFS_INLINE inline
#define TFS_OUTLINE
#endif

namespace tfs {

using Word = std::uint32_t;
using Type = std::uint32_t;
using Feature = std::uint32_t;
using Shape = std::uint32_t;
using Path = std::vector<Feature>;

constexpr Type kTop = 0;
constexpr Word kNone = 0xffffffff;
constexpr Shape kLeaf = 0;
constexpr Word kHeader = 2;
// During unification a node's type word may instead point to the node that replaced it.
constexpr Word kForward = 0x80000000;

struct Structure {
    const Word* words = nullptr;
    Word size = 0;

    explicit operator bool() const { return words != nullptr; }
    std::size_t hash() const {
        // Independent lanes, which the compiler turns into vector code.
        Word lanes[8] = {}, at = 0;
        for (; at + 8 <= size; at += 8)
            for (Word lane = 0; lane < 8; ++lane) lanes[lane] = lanes[lane] * 33 + words[at + lane];
        std::uint64_t total = size;
        for (Word lane : lanes) total = (total ^ lane) * 0x9e3779b97f4a7c15;
        for (; at < size; ++at) total = (total ^ words[at]) * 0x9e3779b97f4a7c15;
        return static_cast<std::size_t>(total ^ total >> 32);
    }
    bool operator==(const Structure& other) const {
        return size == other.size && std::memcmp(words, other.words, size * sizeof(Word)) == 0;
    }
};

// Thrown when a structure is deeper or larger than any real grammar needs.
struct TooLarge {};

inline Word lowest_bit(std::uint64_t bits) {
#if defined(__GNUC__)
    return __builtin_ctzll(bits);
#else
    Word position = 0;
    for (; !(bits & 1); bits >>= 1) ++position;
    return position;
#endif
}

inline std::int32_t forward_offset(Word word) { return static_cast<std::int32_t>(word << 1) >> 1; }

inline const Word* resolve(const Word* node) {
    while (*node & kForward) node += forward_offset(*node);
    return node;
}

inline const Word* child(const Word* node, Word arc) {
    return resolve(node + static_cast<std::int32_t>(node[kHeader + arc]));
}

// Interned sorted feature sets. Nodes with one shape unify without comparing any feature.
class Shapes {
public:
    Shapes() { intern({}); }

    Word arity(Shape shape) const { return pool_[shape]; }
    Feature feature(Shape shape, Word arc) const { return pool_[shape + 1 + arc]; }
    Path features(Shape shape) const {
        return Path(pool_.begin() + shape + 1, pool_.begin() + shape + 1 + arity(shape));
    }

    Word find(Shape shape, Feature wanted) const {
        const Word* entry = &pool_[shape];
        for (Word arc = 0; arc < entry[0]; ++arc)
            if (entry[1 + arc] == wanted) return arc;
        return kNone;
    }

    Shape intern(const Path& features) {
        auto [place, added] = known_.try_emplace(features, static_cast<Shape>(pool_.size()));
        if (added) {
            pool_.push_back(static_cast<Word>(features.size()));
            pool_.insert(pool_.end(), features.begin(), features.end());
        }
        return place->second;
    }

    TFS_INLINE Shape merge(Shape a, Shape b) {
        Merge& memo = merges_[((a << 16) ^ (a >> 16) ^ b) * 2654435761u >> 19];
        if (memo.a != a || memo.b != b) memo = {a, b, united(a, b)};
        return memo.result;
    }

    // These three take and give null for "no such node", so that they can be chained.
    const Word* follow(const Word* node, Feature feature) const {
        if (!node) return nullptr;
        Word arc = find(node[1], feature);
        return arc == kNone ? nullptr : child(node, arc);
    }
    const Word* follow(const Word* node, const Path& path) const {
        for (Feature feature : path) node = follow(node, feature);
        return node;
    }
    std::vector<const Word*> elements(const Word* list, Feature first, Feature rest) const {
        std::vector<const Word*> found;
        for (; const Word* element = follow(list, first); list = follow(list, rest))
            found.push_back(element);
        return found;
    }

    Word next_node(Structure structure, Word at) const {
        return at + kHeader + arity(structure.words[at + 1]);
    }

private:
    TFS_OUTLINE Shape united(Shape a, Shape b) {
        Path left = features(a), right = features(b), both;
        std::set_union(left.begin(), left.end(), right.begin(), right.end(),
                       std::back_inserter(both));
        return intern(both);
    }

    struct Merge {
        Shape a = kLeaf, b = kLeaf, result = kLeaf;
    };
    std::vector<Word> pool_;
    std::map<Path, Shape> known_;
    std::vector<Merge> merges_ = std::vector<Merge>(1 << 13);
};

// Features to cut, at every depth, when a structure is copied.
class Restrictor {
public:
    Restrictor(Shapes& shapes, Path cut) : shapes_(shapes), cut_(std::move(cut)) {}

    TFS_INLINE Shape apply(Shape shape) {
        return shape < kept_.size() && kept_[shape] != kNone ? kept_[shape] : work_out(shape);
    }

private:
    TFS_OUTLINE Shape work_out(Shape shape) {
        Path kept;
        for (Feature feature : shapes_.features(shape))
            if (std::find(cut_.begin(), cut_.end(), feature) == cut_.end()) kept.push_back(feature);
        if (shape >= kept_.size()) kept_.resize(shape + 1, kNone);
        return kept_[shape] = shapes_.intern(kept);
    }

    Shapes& shapes_;
    Path cut_;
    std::vector<Shape> kept_;
};

// Memory that is freed all at once.
class Arena {
public:
    Word* allocate(std::size_t words) {
        if (words > left_) grow(words);
        Word* start = next_;
        next_ += words;
        left_ -= words;
        used_ += words;
        return start;
    }

    Structure store(Structure structure) {
        Word* words = allocate(structure.size);
        std::copy_n(structure.words, structure.size, words);
        return {words, structure.size};
    }

    // Keeps some blocks, so that the next sentence need not fault its pages in again.
    void clear() {
        if (blocks_.size() > kKeptBlocks) blocks_.resize(kKeptBlocks);
        oversized_.clear();
        filled_ = left_ = used_ = 0;
    }

    std::size_t bytes() const { return used_ * sizeof(Word); }

private:
    static constexpr std::size_t kBlockWords = 1 << 18, kKeptBlocks = 128;

    void grow(std::size_t words) {
        if (words > kBlockWords) {
            next_ = oversized_.emplace_back(new Word[words]).get();
            left_ = words;
            return;
        }
        if (filled_ == blocks_.size()) blocks_.emplace_back(new Word[kBlockWords]);
        next_ = blocks_[filled_++].get();
        left_ = kBlockWords;
    }

    std::vector<std::unique_ptr<Word[]>> blocks_, oversized_;
    Word* next_ = nullptr;
    std::size_t filled_ = 0, left_ = 0, used_ = 0;
};

}  // namespace tfs
