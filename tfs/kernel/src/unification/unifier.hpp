// Unification in a scratch workspace.
//
// Stored structures never change. They are copied into the workspace with memcpy, which costs far
// less than walking them, and unified destructively there. A trail undoes changes back to a
// checkpoint, so a rule with one daughter in place can be tried against many others.
#pragma once

#include <functional>

#include "unification/types.hpp"

namespace tfs {

using Node = Word;  // a position in the workspace
using Arcs = std::vector<std::pair<Feature, Node>>;

constexpr int kMaxDepth = 4000;
constexpr Word kMaxWorkspaceWords = 1 << 24;

// The expanded constraint of each type, made on first use. An empty structure means "faulty".
class Constraints {
public:
    Constraints(Type count, std::function<Structure(Type)> make)
        : made_(count), make_(std::move(make)) {}

    TFS_INLINE Structure operator[](Type type) { return made_[type] ? made_[type] : make(type); }

private:
    TFS_OUTLINE Structure make(Type type) { return made_[type] = make_(type); }

    std::vector<Structure> made_;
    std::function<Structure(Type)> make_;
};

struct Clash {
    Type left = kNone, right = kNone;  // both kNone if a faulty type's constraint was needed
    Path reversed_path;
};

class Unifier {
public:
    struct Checkpoint {
        Word top, floor;
        std::size_t trail;
    };

    Unifier(Types& types, Shapes& shapes, Constraints& constraints)
        : types_(types), shapes_(shapes), constraints_(constraints) {}

    Clash clash;  // of the last failure

    void reset() {
        top_ = floor_ = 0;
        trailed_ = 0;
    }
    Checkpoint checkpoint() {
        Checkpoint saved{top_, floor_, trailed_};
        floor_ = top_;
        return saved;
    }
    // Undoes all work since the checkpoint, and ends it.
    void rewind(const Checkpoint& saved) {
        for (; trailed_ > saved.trail; --trailed_)
            words_[trail_[trailed_ - 1].first] = trail_[trailed_ - 1].second;
        top_ = saved.top;
        floor_ = saved.floor;
    }

    TFS_OUTLINE Node mount(Structure structure) {
        Node start = allocate(structure.size);
        std::memcpy(&words_[start], structure.words, structure.size * sizeof(Word));
        return start;
    }
    Node leaf(Type type) {
        Node node = allocate(kHeader);
        words_[node] = type;
        words_[node + 1] = kLeaf;
        return node;
    }

    // No type is inferred, and no constraint applied.
    Node compose(Type type, Arcs arcs) {
        std::sort(arcs.begin(), arcs.end());
        Path features;
        for (auto [feature, value] : arcs) features.push_back(feature);
        Node node = allocate(kHeader + static_cast<Word>(arcs.size()));
        words_[node] = type;
        words_[node + 1] = shapes_.intern(features);
        for (Word at = 0; at < arcs.size(); ++at)
            words_[node + kHeader + at] = arcs[at].second - node;
        return node;
    }
    Arcs arcs(Node node) const {
        Arcs found;
        node = deref(node);
        for (Word at = 0; at < shapes_.arity(words_[node + 1]); ++at)
            found.emplace_back(shapes_.feature(words_[node + 1], at), deref(arc(node, at)));
        return found;
    }
    // Every path to `old` now leads to `target`, which gains nothing by it.
    void redirect(Node old, Node target) {
        old = deref(old);
        if (old != (target = deref(target))) set(old, kForward | (target - old));
    }
    // For each position in the workspace, whether a node there was unified with another.
    std::vector<char> merged() const {
        std::vector<char> found(top_);
        for (Node node = 0; node < top_; node += kHeader + shapes_.arity(words_[node + 1]))
            if (words_[node] & kForward) found[node] = found[deref(node)] = true;
        return found;
    }

    Node deref(Node node) const {
        while (words_[node] & kForward) node += forward_offset(words_[node]);
        return node;
    }
    // The pointer is good until the workspace next grows.
    const Word* view(Node node) const { return resolve(&words_[node]); }
    Node node_of(const Word* viewed) const {
        return viewed ? static_cast<Node>(viewed - words_.data()) : kNone;
    }
    Node follow(Node node, const Path& path) const {
        return node_of(shapes_.follow(view(node), path));
    }
    void overwrite_type(Node node, Type type) { set(deref(node), type); }

    bool unify(Node a, Node b) { return unify(a, b, 0); }

    bool constrain(Node node, Type type) {
        Type present = *view(node), meet = types_.meet(present, type);
        if (meet == present) return true;
        if (meet == kNone) return fail(present, type);
        if (types_.is_literal(meet)) return unify(node, leaf(meet));
        Structure constraint = constraints_[meet];
        return constraint ? unify(node, mount(constraint)) : fail(kNone, kNone);
    }

    // The value of a feature, which is added (unconstrained) if the node lacks it.
    Node ensure_arc(Node node, Feature feature) {
        if (const Word* value = shapes_.follow(view(node), feature)) return node_of(value);
        Shape shape = shapes_.intern({feature});
        Node holder = allocate(kHeader + 1), value = leaf(kTop);
        words_[holder] = kTop;
        words_[holder + 1] = shape;
        words_[holder + kHeader] = value - holder;
        unify(node, holder);
        return value;
    }

    // A stored form of `root`, good until the next copy; empty if it is cyclic. A cycle that lies
    // only in what the restrictor cuts counts if `check_cut` is set.
    Structure copy(Node root, Restrictor* restrictor = nullptr, bool check_cut = true) {
        begin_copy(restrictor, check_cut);
        if (copy_node(deref(root), 0) == kNone) return {};
        return {output_.data(), written_};
    }
    // The same for several roots, each of which is changed to its position in the result.
    Structure copy_all(const std::vector<Node*>& roots) {
        begin_copy(nullptr, true);
        for (Node* root : roots)
            if ((*root = copy_value(*root, 0)) == kNone) return {};
        return {output_.data(), written_};
    }

private:
    // A mark is stamp_ plus one of these; a copied node adds its position in the output.
    static constexpr Word kVisiting = 0, kAcyclic = 1, kCopied = 2;

    void begin_copy(Restrictor* restrictor, bool check_cut) {
        if (marks_.size() < words_.size()) {
            marks_.resize(words_.size());
            output_.resize(words_.size());
        }
        if (next_stamp_ > kNone - top_ - kCopied) {
            std::fill(marks_.begin(), marks_.end(), 0);
            next_stamp_ = 1;
        }
        stamp_ = next_stamp_;
        next_stamp_ += top_ + kCopied;
        restrictor_ = restrictor;
        check_cut_ = check_cut;
        written_ = 0;
    }

    Node allocate(Word size) {
        Node start = top_;
        if (start + size > words_.size()) {
            if (start + size > kMaxWorkspaceWords) throw TooLarge{};
            words_.resize(std::max<Word>(1 << 12, (start + size) / 2 * 3));
        }
        top_ += size;
        return start;
    }
    Node arc(Node node, Word index) const { return node + words_[node + kHeader + index]; }
    TFS_OUTLINE void lengthen_trail() { trail_.resize(2 * trail_.size() + 256); }
    TFS_INLINE void set(Node node, Word value) {
        if (node < floor_) {
            if (trailed_ == trail_.size()) lengthen_trail();
            trail_[trailed_++] = {node, words_[node]};
        }
        words_[node] = value;
    }
    TFS_INLINE void replace(Node old, Node target, Type type) {
        set(old, kForward | (target - old));
        if (words_[target] != type) set(target, type);
    }
    TFS_OUTLINE bool fail(Type left, Type right) {
        clash.left = left;
        clash.right = right;
        clash.reversed_path.clear();
        return false;
    }
    TFS_OUTLINE bool fail_below(Feature feature) {
        clash.reversed_path.push_back(feature);
        return false;
    }

    TFS_INLINE bool unify(Node a, Node b, int depth) {
        a = deref(a);
        b = deref(b);
        if (a == b) return true;
        // Most nodes are leaves of one type; they need no call.
        if (words_[a] == words_[b] && words_[b + 1] == kLeaf) {
            set(b, kForward | (a - b));
            return true;
        }
        return merge(a, b, depth);
    }

    TFS_OUTLINE bool merge(Node a, Node b, int depth) {
        Type type_a = words_[a], type_b = words_[b], type = types_.meet(type_a, type_b);
        if (type == kNone) return fail(type_a, type_b);
        if (depth > kMaxDepth) throw TooLarge{};
        Shape shape_a = words_[a + 1], shape_b = words_[b + 1];
        if (shape_b == kLeaf) {
            replace(b, a, type);
        } else if (shape_a == kLeaf) {
            replace(a, b, type);
        } else if (shape_a == shape_b) {
            replace(b, a, type);
            for (Word index = 0, arity = shapes_.arity(shape_a); index < arity; ++index)
                if (!unify(arc(a, index), arc(b, index), depth + 1))
                    return fail_below(shapes_.feature(shape_a, index));
        } else if (!merge_unlike(a, b, type, depth)) {
            return false;
        }
        if (type == type_a || type == type_b) return true;
        // The meet is news to both sides, so its own constraint has yet to be applied.
        Structure constraint = constraints_[type];
        if (!constraint) return fail(kNone, kNone);
        return constraint.size == kHeader || unify(a, mount(constraint), depth + 1);
    }

    bool merge_unlike(Node a, Node b, Type type, int depth) {
        Shape shape_a = words_[a + 1], shape_b = words_[b + 1];
        Shape shape = shapes_.merge(shape_a, shape_b);
        Word arity_a = shapes_.arity(shape_a), arity_b = shapes_.arity(shape_b);
        if (shape == shape_a) {
            replace(b, a, type);
        } else if (shape == shape_b) {
            replace(a, b, type);
        } else {
            Word arity = shapes_.arity(shape);
            Node both = allocate(kHeader + arity);
            words_[both] = type;
            words_[both + 1] = shape;
            for (Word index = 0, i = 0, j = 0; index < arity; ++index) {
                Feature feature = shapes_.feature(shape, index);
                Node value = 0;
                if (j < arity_b && shapes_.feature(shape_b, j) == feature) value = arc(b, j++);
                if (i < arity_a && shapes_.feature(shape_a, i) == feature) value = arc(a, i++);
                words_[both + kHeader + index] = value - both;
            }
            replace(a, both, type);
            replace(b, both, type);
        }
        for (Word i = 0, j = 0; i < arity_a && j < arity_b;) {
            Feature left = shapes_.feature(shape_a, i), right = shapes_.feature(shape_b, j);
            if (left == right && !unify(arc(a, i), arc(b, j), depth + 1)) return fail_below(left);
            i += left <= right;
            j += right <= left;
        }
        return true;
    }

    // These two return a position in the output, or kNone on a cycle.
    TFS_INLINE Word copy_value(Node node, int depth) {
        node = deref(node);
        Word mark = marks_[node];
        if (mark >= stamp_ + kCopied) return mark - stamp_ - kCopied;
        if (words_[node + 1] != kLeaf)
            return mark == stamp_ + kVisiting ? kNone : copy_node(node, depth);
        Word at = written_;
        written_ += kHeader;
        output_[at] = words_[node];
        output_[at + 1] = kLeaf;
        marks_[node] = stamp_ + kCopied + at;
        return at;
    }

    TFS_OUTLINE Word copy_node(Node node, int depth) {
        if (depth > kMaxDepth) throw TooLarge{};
        Shape shape = words_[node + 1], kept = restrictor_ ? restrictor_->apply(shape) : shape;
        Word at = written_, arity = shapes_.arity(kept);
        written_ += kHeader + arity;
        output_[at] = words_[node];
        output_[at + 1] = kept;
        marks_[node] = stamp_ + kVisiting;
        for (Word index = 0, source = 0; index < arity; ++index, ++source) {
            if (kept != shape)
                while (shapes_.feature(shape, source) != shapes_.feature(kept, index)) ++source;
            Word value = copy_value(arc(node, source), depth + 1);
            if (value == kNone) return kNone;
            output_[at + kHeader + index] = value - at;
        }
        if (kept != shape && check_cut_ && !values_acyclic(node, depth)) return kNone;
        marks_[node] = stamp_ + kCopied + at;
        return at;
    }

    bool values_acyclic(Node node, int depth) {
        if (depth > kMaxDepth) throw TooLarge{};
        for (Word index = 0, arity = shapes_.arity(words_[node + 1]); index < arity; ++index) {
            Node value = deref(arc(node, index));
            if (words_[value + 1] == kLeaf || marks_[value] > stamp_ + kVisiting) continue;
            if (marks_[value] == stamp_ + kVisiting) return false;
            marks_[value] = stamp_ + kVisiting;
            if (!values_acyclic(value, depth + 1)) return false;
            marks_[value] = stamp_ + kAcyclic;
        }
        return true;
    }

    Types& types_;
    Shapes& shapes_;
    Constraints& constraints_;
    std::vector<Word> words_, marks_, output_;
    std::vector<std::pair<Node, Word>> trail_;
    std::size_t trailed_ = 0;
    Word top_ = 0, floor_ = 0, written_ = 0, stamp_ = 0, next_stamp_ = 1;
    Restrictor* restrictor_ = nullptr;
    bool check_cut_ = true;
};

}  // namespace tfs
