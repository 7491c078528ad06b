// A linked grammar, and the expansion of its types and instances.
//
// Definitions arrive as the programs that tfs/tdl/code.py describes. Running one on a node keeps
// every node well formed as it goes, so the result needs no second pass. Types expand on first
// use: a parser touches few of them.
#pragma once

#include <optional>
#include <unordered_set>

#include "grammar/host.hpp"
#include "unification/unifier.hpp"

namespace tfs {

enum Operation : Word { kType, kString, kRegex, kTag, kEnter, kLeave };
constexpr Word kOperationBits = 3, kOperationMask = 7;
constexpr Word kUndefined = (1 << 28) - 1;  // the operand for a type that is not defined
constexpr Word kCopy = kUndefined - 1;      // ... and for `+copy+`, if that is not

// At which nodes features imply their introducers. The last two are for rules that rewrite MRSs,
// and are otherwise like `inner` and `none`.
enum class Inference { none, inner, full, rewriting, rewriting_none };

// Such a rule keeps here the types that its own definition writes in OUTPUT.
constexpr const char* kOverrides = "OUTPUT-OVERRIDES";

enum class Fault {
    inherited,      // follows from a fault that is reported elsewhere
    clash,          // `left` and `right` have no meet at `path`
    inappropriate,  // the last feature of `path`, introduced by `right`, is used on `left`
    unintroduced,   // nothing introduces the last feature of `path`
    recursive,      // the constraint contains its own type, by way of the types in `chain`
    cyclic,
    too_large,
};

struct Failure {
    Fault fault = Fault::inherited;
    Word owner = kNone;     // a type, or the number of types plus an instance's number
    Word position = kNone;  // in the code; kNone while parents are being unified
    Path path{};
    Type left = kNone, right = kNone;
    std::vector<Type> chain{};
};

struct Segment {
    Word start, end;
};

class Grammar {
public:
    // `programs` has the segments of each type, then those of each instance.
    Grammar(Types hierarchy, std::vector<Word> code, std::vector<std::vector<Segment>> programs,
            std::vector<Inference> inference, std::vector<std::string> type_names,
            std::vector<std::string> feature_names)
        : types(std::move(hierarchy)),
          constraints(types.count(), [this](Type type) { return expand_type(type); }),
          type_names(std::move(type_names)),
          feature_names(std::move(feature_names)),
          introducers(this->feature_names.size()),
          code_(std::move(code)),
          programs_(std::move(programs)),
          inference_(std::move(inference)),
          states_(types.count(), State::waiting),
          expander_(types, shapes, constraints),
          copy_keyword_(position_of("+copy+", this->type_names)) {
        for (Type type = 0; type < types.count(); ++type) note_introductions(type);
    }
    Grammar(const Grammar&) = delete;

    Types types;
    Shapes shapes;
    Constraints constraints;
    const std::vector<std::string> type_names, feature_names;
    // The most general types that have each feature at top level. Inference uses the first.
    std::vector<std::vector<Type>> introducers;
    std::vector<Failure> failures;
    // Copied by whatever holds literals from parser input beyond one sentence.
    std::shared_ptr<char> transient_literals_in_use = std::make_shared<char>();

    Word instance_count() const { return static_cast<Word>(inference_.size()); }
    void mark_faulty(Type type) { states_.at(type) = State::faulty; }

    // These two give kNone for a name that the grammar does not have.
    Feature feature(const std::string& name) const {
        auto place = std::lower_bound(feature_names.begin(), feature_names.end(), name);
        bool is_known = place != feature_names.end() && *place == name;
        return is_known ? static_cast<Feature>(place - feature_names.begin()) : kNone;
    }
    Type type(const std::string& name) const { return position_of(name, type_names); }

    // Literals from the input are dropped between items, unless something still holds them.
    void begin_item() {
        if (types.end() - types.sealed() > kTransientLiterals &&
            transient_literals_in_use.use_count() == 1)
            types.drop_transient_literals();
    }

    void append_name(std::string& out, Type type) const {
        if (!types.is_literal(type))
            out += type_names[type];
        else if (types.is_pattern(type))
            out += '^' + types.text(type).substr(kPatternMark.size()) + '$';
        else
            append_quoted(out, types.text(type));
    }

    // Goes down a feature, first making it appropriate. Gives kNone if it cannot be.
    Node enter(Unifier& unifier, Node node, Feature feature) {
        if (const Word* value = shapes.follow(unifier.view(node), feature))
            return unifier.node_of(value);
        if (feature >= introducers.size() || introducers[feature].empty() ||
            !unifier.constrain(node, introducers[feature][0]))
            return kNone;
        return unifier.ensure_arc(node, feature);
    }

    // Gives each node at or below this one the types that its features imply. A node that has them
    // already is left as it is, even if it lacks some of its type's constraint.
    bool infer_types(Unifier& unifier, Node node, std::unordered_set<Node>& done, int depth = 0) {
        if (depth > kMaxDepth) throw TooLarge{};
        if (unifier.view(node)[1] == kLeaf || !done.insert(unifier.deref(node)).second) return true;
        Arcs arcs = unifier.arcs(node);
        for (auto [feature, value] : arcs) {
            if (infer_types(unifier, value, done, depth + 1)) continue;
            unifier.clash.reversed_path.push_back(feature);
            return false;
        }
        for (auto [feature, value] : arcs)
            if (!introducers[feature].empty() && !unifier.constrain(node, introducers[feature][0]))
                return false;
        return true;
    }

    // Good until the next expansion. Empty if the instance is faulty; `failure` then says why.
    // If `stand_ins` is given, it replaces the program's literals, in order.
    Structure expand_instance(Word instance, std::optional<Inference> inference, Failure& failure,
                              const Type* stand_ins = nullptr) {
        failure.owner = types.count() + instance;
        Inference kind = inference.value_or(inference_[instance]);
        auto plainly = [&](Inference where, Pass pass) {
            return expand(failure, [&] {
                Node root = expander_.leaf(kTop);
                const Type* strings = stand_ins;
                for (Segment segment : programs_[failure.owner])
                    if (!run(segment, root, where, failure, strings, pass)) return kNone;
                return root;
            });
        };
        if (kind < Inference::rewriting) return plainly(kind, Pass::whole);
        bool infers = kind == Inference::rewriting;
        Structure rule =
            expand(failure, [&] { return build_rewriting_rule(infers, failure, stand_ins); });
        // Read like any other instance, it shows better which line is at fault.
        if (!rule) plainly(infers ? Inference::inner : Inference::none, Pass::without_copies);
        return rule;
    }

    // An instance's program with its literals numbered in order of appearance. Instances with one
    // pattern differ only in their strings.
    std::u32string pattern(Word instance, std::vector<Type>& literals,
                           std::vector<Word>& occurrences) const {
        std::u32string key(1, static_cast<char32_t>(inference_[instance]));
        for (Segment segment : programs_[types.count() + instance]) {
            for (Word at = segment.start; at < segment.end; ++at) {
                Word word = code_[at];
                if ((word & kOperationMask) == kString) {
                    auto place =
                        std::find(literals.begin(), literals.end(), word >> kOperationBits);
                    occurrences.push_back(static_cast<Word>(place - literals.begin()));
                    if (place == literals.end()) literals.push_back(word >> kOperationBits);
                    word = occurrences.back() << kOperationBits | kString;
                }
                key.push_back(word);
            }
            key.push_back(kNone);
        }
        return key;
    }

private:
    enum class State : char { waiting, expanding, done, faulty };
    // Which of a program's operations are run. `sharing` has the tags and each `+copy+`.
    enum class Pass { whole, without_copies, values, sharing };
    static constexpr Type kTransientLiterals = 20000;
    static constexpr std::size_t kMaxNestedExpansions = 500;
    static constexpr std::size_t kMaxConstraintBytes = std::size_t{3} << 29;

    static Word position_of(const std::string& name, const std::vector<std::string>& names) {
        auto place = std::find(names.begin(), names.end(), name);
        return place == names.end() ? kNone : static_cast<Word>(place - names.begin());
    }

    void note_introductions(Type type) {
        for (Segment segment : programs_[type]) {
            Word depth = 0;
            for (Word at = segment.start; at < segment.end; ++at) {
                Word operation = code_[at] & kOperationMask, operand = code_[at] >> kOperationBits;
                if (operation == kLeave) depth -= operand;
                if (operation != kEnter || depth++ > 0) continue;
                std::vector<Type>& known = introducers[operand];
                if (std::none_of(known.begin(), known.end(),
                                 [&](Type other) { return types.subsumes(other, type); }))
                    known.push_back(type);
            }
        }
    }

    // Expansions nest: one that needs another type's constraint makes it further up the workspace.
    template <typename Build>
    Structure expand(Failure& failure, Build build) {
        Unifier::Checkpoint start = expander_.checkpoint();
        Structure result;
        try {
            Node root = build();
            if (root != kNone && !(result = expander_.copy(root))) {
                failure.fault = Fault::cyclic;
                failure.position = kNone;
            }
        } catch (const TooLarge&) {
            failure.fault = Fault::too_large;
        }
        expander_.rewind(start);
        return result;
    }

    // Ancestors go first, without recursion: a hierarchy may be thousands of types deep.
    void expand_ancestors(Type type) {
        std::vector<Type> pending{type};
        while (!pending.empty()) {
            const std::vector<Type>& parents = types.parents(pending.back());
            auto waiting = std::find_if(parents.begin(), parents.end(), [&](Type parent) {
                return states_[parent] == State::waiting;
            });
            if (waiting != parents.end()) {
                pending.push_back(*waiting);
                continue;
            }
            Type ready = pending.back();
            pending.pop_back();
            if (ready != type) constraints[ready];
        }
    }

    Structure expand_type(Type type) {
        if (states_[type] == State::waiting) expand_ancestors(type);
        if (states_[type] == State::done) return constraints[type];
        if (states_[type] == State::expanding) {
            Failure failure{Fault::recursive, type};
            failure.chain.assign(std::find(nested_.begin(), nested_.end(), type), nested_.end());
            failures.push_back(failure);
            states_[type] = State::faulty;
        }
        if (states_[type] == State::faulty) return {};

        states_[type] = State::expanding;
        nested_.push_back(type);
        Failure failure{Fault::inherited, type};
        Structure result = expand(failure, [&] { return build_type(type, failure); });
        nested_.pop_back();
        if (!result && states_[type] == State::expanding) failures.push_back(failure);
        states_[type] = result ? State::done : State::faulty;
        return result ? stored_.store(result) : result;
    }

    Node build_type(Type type, Failure& failure) {
        if (nested_.size() > kMaxNestedExpansions || stored_.bytes() > kMaxConstraintBytes)
            throw TooLarge{};
        Node root = expander_.leaf(type);
        for (Type parent : types.parents(type)) {
            Structure inherited = constraints[parent];
            if (!inherited) return kNone;
            if (!expander_.unify(root, expander_.mount(inherited))) {
                note_clash(failure);
                return kNone;
            }
        }
        const Type* no_stand_ins = nullptr;
        for (Segment segment : programs_[type])
            if (!run(segment, root, Inference::inner, failure, no_stand_ins)) return kNone;
        return root;
    }

    // The types that such a rule writes in OUTPUT do not take part in matching: they overwrite what
    // was matched. Those that it inherits from its first type unify as usual.
    Node build_rewriting_rule(bool infers, Failure& failure, const Type* stand_ins) {
        std::vector<Segment> body = programs_[failure.owner];
        Segment parent{0, 0};
        if (!body.empty() && body[0].start < body[0].end &&
            (code_[body[0].start] & kOperationMask) == kType)
            parent = {body[0].start, body[0].start + 1};
        if (parent.end) body[0].start = parent.end;
        Node root = expander_.leaf(kTop), overrides = kNone;
        auto run_body = [&](Pass pass) {
            return std::all_of(body.begin(), body.end(), [&](Segment segment) {
                return run(segment, root, Inference::none, failure, stand_ins, pass);
            });
        };
        if (!run_body(Pass::values)) return kNone;
        if (Node output = expander_.follow(root, {feature("OUTPUT")}); output != kNone) {
            Structure written = expander_.copy(output);
            if (!written) return kNone;
            overrides = expander_.mount(written);
            std::unordered_set<Node> bleached;
            bleach(output, bleached);
        }
        if (!run_body(Pass::sharing) || !run(parent, root, Inference::none, failure, stand_ins))
            return kNone;
        std::unordered_set<Node> done;
        for (auto [part, value] : infers ? expander_.arcs(root) : Arcs{})
            if (!infer_types(expander_, value, done)) {
                failure.path = {part};
                note_clash(failure);
                return kNone;
            }
        for (Node node : done)
            for (auto [used, value] : expander_.arcs(node))
                if (introducers[used].empty()) return note_bad_feature(failure, used), kNone;
        if (Feature kept = feature(kOverrides); overrides != kNone && kept != kNone)
            expander_.redirect(expander_.ensure_arc(root, kept), overrides);
        return root;
    }

    void bleach(Node node, std::unordered_set<Node>& done) {
        if (!done.insert(node).second) return;
        expander_.overwrite_type(node, kTop);
        for (auto [feature, value] : expander_.arcs(node)) bleach(value, done);
    }

    // `+copy+` stands for a tag that is shared with the same path in INPUT.
    bool share_with_input(Node root, Node node, Path path) {
        Feature input = feature("INPUT");
        if (path.empty() || path[0] != feature("OUTPUT") || input == kNone) return true;
        path[0] = input;
        for (Feature step : path) root = expander_.ensure_arc(root, step);
        return expander_.unify(node, root);
    }

    bool note_clash(Failure& failure) const {
        const Clash& clash = expander_.clash;
        if (clash.left == kNone) return false;
        failure.fault = Fault::clash;
        failure.left = clash.left;
        failure.right = clash.right;
        failure.path.insert(failure.path.end(), clash.reversed_path.rbegin(),
                            clash.reversed_path.rend());
        return false;
    }

    bool note_bad_feature(Failure& failure, Feature feature) const {
        if (introducers[feature].empty()) {
            failure.fault = Fault::unintroduced;
        } else {
            note_clash(failure);
            if (failure.fault != Fault::clash || !expander_.clash.reversed_path.empty())
                return false;
            failure.fault = Fault::inappropriate;
        }
        failure.path.push_back(feature);
        return false;
    }

    bool run(Segment segment, Node root, Inference inference, Failure& failure,
             const Type*& stand_ins, Pass pass = Pass::whole) {
        std::vector<Node> nodes{root}, tags;
        failure.path.clear();
        for (Word at = segment.start; at < segment.end; ++at) {
            Word operation = code_[at] & kOperationMask, operand = code_[at] >> kOperationBits;
            Node node = nodes.back();
            failure.position = at;
            if (operation == kEnter) {
                bool infer = inference == Inference::full ||
                             (inference == Inference::inner && nodes.size() > 1);
                node =
                    infer ? enter(expander_, node, operand) : expander_.ensure_arc(node, operand);
                if (node == kNone) return note_bad_feature(failure, operand);
                nodes.push_back(node);
                failure.path.push_back(operand);
            } else if (operation == kLeave) {
                nodes.resize(nodes.size() - operand);
                failure.path.resize(nodes.size() - 1);
            } else if (operation == kType &&
                       (operand == kCopy || (operand == copy_keyword_ && pass != Pass::whole))) {
                if (pass == Pass::sharing && !share_with_input(root, node, failure.path))
                    return note_clash(failure);
            } else if (pass == (operation == kTag ? Pass::values : Pass::sharing)) {
                continue;
            } else if (operation == kTag) {
                if (operand >= tags.size()) tags.resize(operand + 1, kNone);
                if (tags[operand] == kNone) tags[operand] = node;
                if (!expander_.unify(node, tags[operand])) return note_clash(failure);
            } else {
                if (operation == kString && stand_ins) operand = *stand_ins++;
                if (operand == kUndefined) return false;
                // A faulty type would otherwise be blamed for clashes that follow from its fault.
                bool is_parent = nodes.size() == 1 && failure.owner < types.count();
                if (operation == kType && !is_parent && !constraints[operand]) return false;
                if (!expander_.constrain(node, operand)) return note_clash(failure);
            }
        }
        return true;
    }

    std::vector<Word> code_;
    std::vector<std::vector<Segment>> programs_;
    std::vector<Inference> inference_;
    std::vector<State> states_;
    std::vector<Type> nested_;
    Arena stored_;
    Unifier expander_;
    Type copy_keyword_;
};

}  // namespace tfs
