// The total weight of a forest's trees, by which a score becomes a probability.
#pragma once

#include <cmath>
#include <limits>

#include "ranking/weighing.hpp"

namespace tfs {

class Inside {
public:
    Inside(const Forest& forest, ByModel weights, Sentence& sentence)
        : forest_(forest), weights_(std::move(weights)), sentence_(sentence) {}

    // As a logarithm, and with the trees that would fail in unpacking.
    double total() {
        double sum = kNothing;
        for (Word top : forest_.tops) sum = added(sum, of_group(top, weights_.top_context()));
        return sum;
    }

private:
    static constexpr double kNothing = -std::numeric_limits<double>::infinity();

    static double added(double a, double b) {
        if (a < b) std::swap(a, b);
        return b == kNothing || a - b > 20 ? a : a + std::log1p(std::exp(b - a));
    }

    double of_group(Word group, Word context) {
        if (const double* known = groups_.find(key_of(group, context))) return *known;
        sentence_.tick();
        Word below = weights_.below(context, forest_.groups[group].instance);
        double sum = kNothing;
        for (Word local : forest_.groups[group].locals)
            sum = added(sum, weights_.of_local(local, context) + of_ways(local, below));
        return groups_.put(key_of(group, context), sum);
    }

    double of_ways(Word number, Word below) {
        const Forest::Local& local = forest_.locals[number];
        if (!local.arity) return 0;
        bool is_kept = local.ways() > 1;
        if (const double* known = is_kept ? locals_.find(key_of(number, below)) : nullptr)
            return *known;
        double sum = kNothing;
        for (Word way = 0; way < local.ways(); ++way) {
            double product = 0;
            for (Word at = 0; at < local.arity; ++at)
                product += of_group(local.way(way)[at], below);
            sum = added(sum, product);
        }
        return is_kept ? locals_.put(key_of(number, below), sum) : sum;
    }

    const Forest& forest_;
    ByModel weights_;
    Sentence& sentence_;
    Table<double> groups_, locals_;
};

}  // namespace tfs
