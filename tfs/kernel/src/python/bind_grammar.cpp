// Python's view of grammars and structures. tfs/kernel/_native.pyi documents it.
#include "grammar/alignment.hpp"
#include "grammar/validation.hpp"
#include "python/bindings.hpp"

namespace tfs {
namespace {

using KernelPointer = std::shared_ptr<Kernel>;
using Result = std::variant<Held, Failure>;

nb::bytes link_code(const nb::bytes& code, const std::vector<Word>& types,
                    const std::vector<Word>& strings, const std::vector<Word>& patterns,
                    const std::vector<Word>& features) {
    const std::vector<Word>* tables[] = {&types, &strings, &patterns, nullptr, &features, nullptr};
    std::vector<Word> words = to_words(code);
    for (Word& word : words) {
        Word operation = word & kOperationMask;
        require(operation <= kLeave, "unknown operation");
        if (tables[operation])
            word = tables[operation]->at(word >> kOperationBits) << kOperationBits | operation;
    }
    return to_bytes(words);
}

void check_segment(const std::vector<Word>& code, Segment segment, Word types, Word end,
                   Word features) {
    require(segment.start <= segment.end && segment.end <= code.size(), "segment out of range");
    Word depth = 0;
    for (Word at = segment.start; at < segment.end; ++at) {
        Word operation = code[at] & kOperationMask, operand = code[at] >> kOperationBits;
        bool valid = operation == kType
                         ? operand < types || operand == kUndefined || operand == kCopy
                     : operation == kTag   ? operand <= segment.end - segment.start
                     : operation == kEnter ? operand < features
                     : operation == kLeave ? operand <= depth
                                           : operand >= types && operand < end;
        require(valid, "operand out of range");
        if (operation == kEnter) ++depth;
        if (operation == kLeave) depth -= operand;
    }
}

KernelPointer make_kernel(const nb::bytes& links, Type string_type, const nb::bytes& code_bytes,
                          const nb::bytes& segment_bytes, const nb::bytes& inference_bytes,
                          const nb::bytes& type_names, const nb::bytes& feature_names,
                          const nb::bytes& literals) {
    std::vector<std::string> names = to_names(type_names), features = to_names(feature_names);
    std::vector<std::vector<Type>> parents(names.size());
    std::vector<Word> pairs = to_words(links), code = to_words(code_bytes),
                      triples = to_words(segment_bytes);
    for (std::size_t at = 0; at + 1 < pairs.size(); at += 2) {
        require(pairs[at + 1] < pairs[at], "parents must come first");
        parents.at(pairs[at]).push_back(pairs[at + 1]);
    }
    require(string_type < names.size(), "no such string type");
    Types types(std::move(parents), string_type);
    types.add_literals(to_names(literals));
    types.seal();
    std::vector<Inference> inference;
    for (std::size_t at = 0; at < inference_bytes.size(); ++at)
        inference.push_back(static_cast<Inference>(inference_bytes.c_str()[at]));
    std::vector<std::vector<Segment>> programs(names.size() + inference.size());
    for (std::size_t at = 0; at + 2 < triples.size(); at += 3) {
        Segment segment{triples[at + 1], triples[at + 2]};
        check_segment(code, segment, types.count(), types.end(),
                      static_cast<Word>(features.size()));
        programs.at(triples[at]).push_back(segment);
    }
    return std::make_shared<Kernel>(std::move(types), std::move(code), std::move(programs),
                                    std::move(inference), std::move(names), std::move(features));
}

Type checked(const Kernel& kernel, Type type) {
    require(type < kernel.types.end(), "no such type");
    return type;
}

std::optional<Held> constraint_of(Kernel& kernel, Type type) {
    require(type < kernel.types.count(), "no such type");
    Structure found = kernel.constraints[type];
    return found ? std::optional(Held(kernel.shared_from_this(), found)) : std::nullopt;
}

Result instance_of(Kernel& kernel, Word instance, std::optional<Inference> inference) {
    require(instance < kernel.instance_count(), "no such instance");
    Failure failure;
    Structure found = kernel.expand_instance(instance, inference, failure);
    return found ? Result(Held(kernel.shared_from_this(), found)) : failure;
}

using NodeList = std::vector<std::pair<Type, std::vector<std::pair<Feature, Word>>>>;

NodeList list_nodes(const Held& held) {
    const Shapes& shapes = held.kernel->shapes;
    Structure structure = held.structure();
    std::vector<Word> numbers(structure.size);
    NodeList nodes;
    for (Word at = 0, count = 0; at < structure.size; at = shapes.next_node(structure, at))
        numbers[at] = count++;
    for (Word at = 0; at < structure.size; at = shapes.next_node(structure, at)) {
        const Word* node = structure.words + at;
        auto& arcs = nodes.emplace_back(*node, NodeList::value_type::second_type{}).second;
        for (Word arc = 0; arc < shapes.arity(node[1]); ++arc)
            arcs.emplace_back(shapes.feature(node[1], arc),
                              numbers[child(node, arc) - structure.words]);
    }
    return nodes;
}

std::vector<Type> list_types(const Held& held, bool literals) {
    Structure structure = held.structure();
    std::vector<Type> found;
    std::vector<bool> seen(held.kernel->types.end());
    for (Word at = 0; at < structure.size; at = held.kernel->shapes.next_node(structure, at)) {
        Type type = structure.words[at];
        if (held.kernel->types.is_literal(type) == literals && !seen[type]) found.push_back(type);
        seen[type] = true;
    }
    return found;
}

std::optional<Held> part_at(const Held& held, const Path& path) {
    Unifier& unifier = held.kernel->scratch;
    unifier.reset();
    Node node = unifier.follow(unifier.mount(held.structure()), path);
    if (node == kNone) return {};
    return Held(held.kernel, unifier.copy(node), held.literals_in_use);
}

Result unify_parts(const Held& held, const std::vector<std::pair<Path, const Held*>>& parts,
                   const Path& cut) {
    Kernel& kernel = *held.kernel;
    Unifier& unifier = kernel.scratch;
    std::shared_ptr<char> in_use = held.literals_in_use;
    unifier.reset();
    Node root = unifier.mount(held.structure());
    for (auto& [path, part] : parts) {
        require(part && part->kernel == held.kernel, "structures of different grammars");
        if (part->literals_in_use) in_use = part->literals_in_use;
        Node node = root;
        for (Feature feature : path) {
            require(feature < kernel.feature_names.size(), "no such feature");
            node = unifier.ensure_arc(node, feature);
        }
        if (unifier.unify(node, unifier.mount(part->structure()))) continue;
        const Clash& clash = unifier.clash;
        Failure failure{clash.left == kNone ? Fault::inherited : Fault::clash,
                        kNone,
                        kNone,
                        path,
                        clash.left,
                        clash.right};
        failure.path.insert(failure.path.end(), clash.reversed_path.rbegin(),
                            clash.reversed_path.rend());
        return failure;
    }
    Restrictor restrictor(kernel.shapes, cut);
    Structure result = unifier.copy(root, cut.empty() ? nullptr : &restrictor);
    return result ? Result(Held(held.kernel, result, in_use)) : Failure{Fault::cyclic};
}

Word first_unifying(const Held& held, const std::vector<const Held*>& others) {
    Unifier& unifier = held.kernel->scratch;
    unifier.reset();
    Node root = unifier.mount(held.structure());
    for (Word at = 0; at < others.size(); ++at) {
        require(others[at] && others[at]->kernel == held.kernel,
                "structures of different grammars");
        Unifier::Checkpoint before = unifier.checkpoint();
        if (unifier.unify(root, unifier.mount(others[at]->structure()))) return at;
        unifier.rewind(before);
    }
    return kNone;
}

struct HeldAlignment {
    KernelPointer left, right;
    Alignment alignment;
};

}  // namespace

void bind_grammar(nb::module_& module) {
    nb::enum_<Inference>(module, "Inference")
        .value("none", Inference::none)
        .value("inner", Inference::inner)
        .value("full", Inference::full)
        .value("rewriting", Inference::rewriting)
        .value("rewriting_none", Inference::rewriting_none);
    nb::enum_<Fault>(module, "Fault")
        .value("inherited", Fault::inherited)
        .value("clash", Fault::clash)
        .value("inappropriate", Fault::inappropriate)
        .value("unintroduced", Fault::unintroduced)
        .value("recursive", Fault::recursive)
        .value("cyclic", Fault::cyclic)
        .value("too_large", Fault::too_large);
    nb::class_<Failure>(module, "Failure")
        .def_ro("fault", &Failure::fault)
        .def_ro("owner", &Failure::owner)
        .def_ro("position", &Failure::position)
        .def_ro("path", &Failure::path)
        .def_ro("left", &Failure::left)
        .def_ro("right", &Failure::right)
        .def_ro("chain", &Failure::chain);

    module.def("link", link_code);
    module.def("make_kernel", make_kernel);

    nb::class_<Held>(module, "Structure")
        .def("nodes", list_nodes)
        .def("types", [](const Held& held) { return list_types(held, false); })
        .def("literals", [](const Held& held) { return list_types(held, true); })
        .def("at", part_at)
        .def("type_at",
             [](const Held& held, const Path& path) {
                 const Word* node = held.kernel->shapes.follow(held.words.data(), path);
                 return node ? *node : kNone;
             })
        .def("unify", unify_parts)
        .def("first_unifying", first_unifying)
        .def("subsumes",
             [](const Held& held, const Held& other) {
                 require(held.kernel == other.kernel, "structures of different grammars");
                 return held.kernel->subsumption
                     .compare(held.structure(), other.structure(), {true, false})
                     .forward;
             })
        .def("with_type",
             [](const Held& held, Type type) {
                 Held changed = held;
                 changed.words[0] = checked(*held.kernel, type);
                 return changed;
             })
        .def("key", [](const Held& held) { return to_bytes(held.words); });

    nb::class_<Kernel>(module, "Kernel")
        .def("introducers", [](const Kernel& kernel) { return kernel.introducers; })
        .def("meet",
             [](Kernel& kernel, Type a, Type b) {
                 return kernel.types.meet(checked(kernel, a), checked(kernel, b));
             })
        .def("name",
             [](const Kernel& kernel, Type type) {
                 std::string name;
                 kernel.append_name(name, checked(kernel, type));
                 return name;
             })
        .def("literal",
             [](const Kernel& kernel, Type type) -> std::optional<std::string> {
                 if (!kernel.types.is_literal(checked(kernel, type)) ||
                     kernel.types.is_pattern(type))
                     return {};
                 return kernel.types.text(type);
             })
        .def("mark_faulty", &Kernel::mark_faulty)
        .def("constraint", constraint_of)
        .def("instance", instance_of, nb::arg(), nb::arg().none())
        .def("validate", [](Kernel& kernel, Path spelling_path, Path entry_path, Path rule_path,
                            std::pair<Word, Word> rules, Feature predicate, Feature first,
                            Feature rest) {
            MeaningPaths meaning{
                std::move(entry_path), std::move(rule_path), rules.first, rules.second, predicate,
                kernel.feature("CARG")};
            Validation found =
                Validator(kernel, std::move(spelling_path), meaning, {first, rest}).run();
            return std::tuple(found.failures, to_bytes(found.models), to_bytes(found.spellings),
                              to_bytes(found.meanings));
        });

    nb::class_<HeldAlignment>(module, "Alignment")
        .def("__init__",
             [](HeldAlignment* self, Kernel& left, Kernel& right) {
                 new (self) HeldAlignment{left.shared_from_this(), right.shared_from_this(),
                                          Alignment(left, right)};
             })
        .def("add",
             [](HeldAlignment& self, const Held& a, const Held& b) {
                 require(a.kernel == self.left && b.kernel == self.right,
                         "structures of other grammars");
                 return self.alignment.add(a.structure(), b.structure());
             })
        .def("forget", [](HeldAlignment& self) { self.alignment.forget(); });
}

}  // namespace tfs
