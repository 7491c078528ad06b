// What the parts of the Python binding share.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "grammar/grammar.hpp"
#include "unification/subsumption.hpp"

namespace tfs {

namespace nb = nanobind;

// A grammar, with the scratch space for single operations that Python asks for.
struct Kernel : Grammar, std::enable_shared_from_this<Kernel> {
    using Grammar::Grammar;

    Unifier scratch{types, shapes, constraints};
    Subsumption subsumption{types, shapes};
};

// A structure that Python holds.
struct Held {
    std::shared_ptr<Kernel> kernel;
    std::vector<Word> words;
    std::shared_ptr<char> literals_in_use;

    Held(std::shared_ptr<Kernel> owner, Structure source, std::shared_ptr<char> in_use = {})
        : kernel(std::move(owner)),
          words(source.words, source.words + source.size),
          literals_in_use(std::move(in_use)) {}

    Structure structure() const { return {words.data(), static_cast<Word>(words.size())}; }
};

inline std::vector<Word> to_words(const nb::bytes& data) {
    std::vector<Word> words(data.size() / sizeof(Word));
    if (!words.empty()) std::memcpy(words.data(), data.c_str(), words.size() * sizeof(Word));
    return words;
}

inline nb::bytes to_bytes(const std::vector<Word>& words) {
    return nb::bytes(words.data(), words.size() * sizeof(Word));
}

// Each name ends with a zero byte.
inline std::vector<std::string> to_names(const nb::bytes& data) {
    std::vector<std::string> names;
    for (const char *at = data.c_str(), *end = at + data.size(); at < end;
         at += names.back().size() + 1)
        names.emplace_back(at);
    return names;
}

inline void require(bool holds, const char* what) {
    if (!holds) throw nb::value_error(what);
}

#define TFS_FIELD(Class, field) def_rw(#field, &Class::field)
#define TFS_VALUE(Enum, name) value(#name, Enum::name)

void bind_grammar(nb::module_& module);
void bind_parser(nb::module_& module);
void bind_rewriter(nb::module_& module);
void bind_generator(nb::module_& module);

}  // namespace tfs
