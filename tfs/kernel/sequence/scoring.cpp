// Scores for a token's candidate states: smoothed counts, and sparse linear models.
#include <algorithm>

#include "arrays.hpp"

namespace sequence {

nb::tuple mix(Ints chain_table, Floats keep_array, Ints start_array, Ints state_array,
              Floats share_array, int32_t state_count, double threshold, size_t limit) {
    const int64_t depth = width(chain_table);
    View<int32_t> chains(chain_table), starts(start_array), states(state_array);
    View<float> keep(keep_array), shares(share_array);
    std::vector<int32_t> out_starts{0}, out_states, touched;
    std::vector<float> out_probabilities;
    std::vector<double> sums(state_count);
    for (size_t word = 0; word < chain_table.shape(0); ++word) {
        honour_interrupt();
        double weight = 1, top = 0;
        for (int64_t level = 0; level < depth; ++level) {
            int32_t row = chains[word * depth + level];
            if (row < 0) continue;
            Span cells = span(starts, row, states.size());
            for (int32_t at = cells.begin; at < cells.end; ++at) {
                double share = weight * shares[at], &sum = sums.at(states[at]);
                if (!(share > 0)) continue;
                if (sum == 0) touched.push_back(states[at]);
                top = std::max(top, sum += share);
            }
            weight *= keep[row];
        }
        auto kept = std::partition(touched.begin(), touched.end(),
                                   [&](int32_t state) { return sums[state] >= threshold * top; });
        auto end = touched.begin() + std::min<size_t>(limit, kept - touched.begin());
        std::partial_sort(touched.begin(), end, kept, [&](int32_t a, int32_t b) {
            return sums[a] != sums[b] ? sums[a] > sums[b] : a < b;
        });
        for (auto state = touched.begin(); state != end; ++state) {
            out_states.push_back(*state);
            out_probabilities.push_back(static_cast<float>(sums[*state]));
        }
        out_starts.push_back(static_cast<int32_t>(out_states.size()));
        for (int32_t state : touched) sums[state] = 0;
        touched.clear();
    }
    return nb::make_tuple(to_numpy(std::move(out_starts)), to_numpy(std::move(out_states)),
                          to_numpy(std::move(out_probabilities)));
}

// A 0/1 matrix with a row for each candidate of each token, and a column for each weight.
class Design {
public:
    Design(Ints feature_table, Ints candidate_start_array, Ints candidate_array, Ints start_array,
           Ints state_array)
        : weight_count_(state_array.size()) {
        const int64_t templates = width(feature_table);
        View<int32_t> features(feature_table), candidate_starts(candidate_start_array),
            candidates(candidate_array), starts(start_array);
        const int32_t* states = state_array.data();
        std::vector<Span> rows;
        for (size_t token = 0; token < feature_table.shape(0); ++token) {
            honour_interrupt();
            rows.clear();
            for (int64_t at = token * templates; at < static_cast<int64_t>(token + 1) * templates;
                 ++at)
                if (features[at] >= 0) rows.push_back(span(starts, features[at], weight_count_));
            Span options = span(candidate_starts, token, candidates.size());
            for (int32_t option = options.begin; option < options.end; ++option) {
                if (blocks_.empty() || blocks_.back().cells.size() > kBlockSize) start_block();
                Block& block = blocks_.back();
                const int32_t state = candidates[option];
                for (Span row : rows) {
                    if (row.size() == 0) continue;
                    int32_t at =
                        row.begin;  // A branch-free binary search: its branches are unpredictable.
                    for (int32_t left = row.size(); left > 1; left -= left / 2)
                        at += states[at + left / 2] <= state ? left / 2 : 0;
                    if (states[at] == state) block.cells.push_back(at);
                }
                block.ends.push_back(static_cast<int32_t>(block.cells.size()));
                ++row_count_;
            }
        }
    }

    Output<float> scores(Floats weight_array) const {
        require(weight_array.size() == weight_count_, "wrong number of weights");
        const float* weights = weight_array.data();
        std::vector<float> result;
        result.reserve(row_count_);
        for (const Block& block : blocks_) {
            honour_interrupt();
            int32_t at = 0;
            for (int32_t end : block.ends) {
                float sum = 0;
                for (; at < end; ++at) sum += weights[block.cells[at]];
                result.push_back(sum);
            }
        }
        return to_numpy(std::move(result));
    }

    Output<float> totals(Floats value_array) const {
        require(value_array.size() == row_count_, "wrong number of values");
        const float* value = value_array.data();
        std::vector<float> result(weight_count_);
        for (const Block& block : blocks_) {
            honour_interrupt();
            int32_t at = 0;
            for (int32_t end : block.ends)
                for (float amount = *value++; at < end; ++at) result[block.cells[at]] += amount;
        }
        return to_numpy(std::move(result));
    }

private:
    // Blocks spare a matrix of several hundred megabytes from being copied as it grows.
    static constexpr size_t kBlockSize = 1 << 20;
    struct Block {
        std::vector<int32_t> cells, ends;
    };
    void start_block() {
        if (!blocks_.empty()) blocks_.back().cells.shrink_to_fit();
        blocks_.emplace_back();
    }

    std::vector<Block> blocks_;
    size_t weight_count_, row_count_ = 0;
};

void bind_scoring(nb::module_& module) {
    module.def("mix", &mix);
    nb::class_<Design>(module, "Design")
        .def(nb::init<Ints, Ints, Ints, Ints, Ints>())
        .def("scores", &Design::scores)
        .def("totals", &Design::totals);
}

}  // namespace sequence
