// Matching and applying Brill's transformations.
#include <algorithm>

#include "arrays.hpp"

namespace sequence {

class Rewriter {
public:
    Rewriter(Ints columns, int32_t tag_count) : columns_(columns), length_(width(columns)) {
        require(columns.shape(0) > 0, "the first column holds the tags");
        tags_.assign(columns.data(), columns.data() + length_);
        places_.resize(tag_count);
        for (int32_t at = 0; at < length_; ++at)
            if (tags_[at] >= 0 && tags_[at] < tag_count) places_[tags_[at]].push_back(at);
    }

    Output<int32_t> matches(Ints rule) const { return to_numpy(find(rule, 0, rule.size())); }

    void apply(Ints rule_table) {
        View<int32_t> rules(rule_table);
        const int64_t size = width(rule_table);
        for (int64_t rule = 0; rule < rules.size(); rule += size) {
            honour_interrupt();
            std::vector<int32_t> found = find(rules, rule, rule + size);
            const int32_t source = rules[rule], target = rules[rule + 1];
            if (found.empty() || source == target) continue;
            auto &from = places_.at(source), &to = places_.at(target);
            for (int32_t at : found) tags_[at] = target;
            auto moved = [&](int32_t at) { return tags_[at] != source; };
            from.erase(std::remove_if(from.begin(), from.end(), moved), from.end());
            to.insert(to.end(), found.begin(), found.end());
        }
    }

    Output<int32_t> tags() const { return to_numpy(std::vector<int32_t>(tags_)); }

private:
    // A rule is source, target, then (column, first offset, last offset, value) for each condition.
    std::vector<int32_t> find(const View<int32_t>& rules, int64_t begin, int64_t end) const {
        std::vector<int32_t> found = places_.at(rules[begin]);
        for (int64_t at = begin + 2; at < end && rules[at] >= 0 && !found.empty(); at += 4) {
            const int64_t column = rules[at], first = rules[at + 1], last = rules[at + 2];
            const int32_t value = rules[at + 3];
            require((column + 1) * length_ <= columns_.size(), "no such column");
            const int32_t* values = column == 0 ? tags_.data() : columns_.data() + column * length_;
            auto fails = [&](int32_t place) {
                for (int64_t i = std::max<int64_t>(place + first, 0);
                     i <= place + last && i < length_; ++i)
                    if (values[i] == value) return false;
                return true;
            };
            found.erase(std::remove_if(found.begin(), found.end(), fails), found.end());
        }
        return found;
    }

    View<int32_t> columns_;
    int64_t length_;
    std::vector<int32_t> tags_;
    std::vector<std::vector<int32_t>> places_;
};

void bind_rules(nb::module_& module) {
    nb::class_<Rewriter>(module, "Rewriter")
        .def(nb::init<Ints, int32_t>())
        .def("matches", &Rewriter::matches)
        .def("apply", &Rewriter::apply)
        .def("tags", &Rewriter::tags);
}

}  // namespace sequence
