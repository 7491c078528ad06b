// NumPy arrays in and out. Indices come from model files, so every access is checked.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>
#include <random>
#include <stdexcept>
#include <vector>

namespace sequence {

namespace nb = nanobind;

template <typename T>
using Input = nb::ndarray<const T, nb::c_contig, nb::device::cpu>;
template <typename T>
using Output = nb::ndarray<nb::numpy, T, nb::ndim<1>>;
using Ints = Input<int32_t>;
using Floats = Input<float>;

inline void require(bool condition, const char* message) {
    if (!condition) throw std::invalid_argument(message);
}

inline void honour_interrupt() {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

// A flat, checked view that keeps its array alive.
template <typename T>
class View {
public:
    View(const Input<T>& array) : array_(array), data_(array.data()), size_(array.size()) {}
    int64_t size() const { return size_; }
    const T* data() const { return data_; }
    T operator[](int64_t index) const {
        require(static_cast<uint64_t>(index) < static_cast<uint64_t>(size_), "index out of range");
        return data_[index];
    }

private:
    Input<T> array_;
    const T* data_;
    int64_t size_;
};

struct Span {
    int32_t begin, end;
    int32_t size() const { return end - begin; }
};

// Row `row` of a ragged table with `total` cells.
inline Span span(const View<int32_t>& starts, int64_t row, int64_t total) {
    Span result{starts[row], starts[row + 1]};
    require(0 <= result.begin && result.begin <= result.end && result.end <= total,
            "row out of range");
    return result;
}

inline int64_t width(const Ints& table) {
    require(table.ndim() == 2, "expected a two-dimensional table");
    return table.shape(1);
}

template <typename T>
Output<T> to_numpy(std::vector<T>&& values) {
    auto* owned = new std::vector<T>(std::move(values));
    owned->reserve(1);  // An empty array needs an address too.
    nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<T>*>(p); });
    return Output<T>(owned->data(), {owned->size()}, owner);
}

// An index drawn in proportion to `weights`. The standard distributions differ between libraries.
inline int32_t draw(const std::vector<double>& weights, std::mt19937_64& random) {
    double total = 0;
    for (double weight : weights) total += weight;
    double rest = total * static_cast<double>(random() >> 11) * 0x1p-53;
    int32_t index = 0;
    while (index + 1 < static_cast<int32_t>(weights.size()) && (rest -= weights[index]) >= 0)
        ++index;
    return index;
}

// Sentences whose tokens each point to an entry: a row of candidate states.
struct Lattice {
    Lattice(Ints sentences, Ints entries, Ints starts, Ints states, Floats weights)
        : sentences(sentences), entries(entries), starts(starts), states(states), weights(weights) {
        require(states.size() == weights.size(), "each candidate needs one weight");
    }
    int64_t sentence_count() const { return sentences.size() - 1; }
    Span sentence(int64_t index) const { return span(sentences, index, entries.size()); }
    Span candidates(int64_t token) const {
        Span result = span(starts, entries[token], states.size());
        require(result.size() > 0, "a token has no candidate");
        return result;
    }

    View<int32_t> sentences, entries, starts, states;
    View<float> weights;
};

void bind_chain(nb::module_& module);
void bind_sampler(nb::module_& module);
void bind_scoring(nb::module_& module);
void bind_rules(nb::module_& module);

}  // namespace sequence
