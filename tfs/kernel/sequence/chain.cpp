// Viterbi, forward-backward and Gibbs decoding for Markov chains of first or second order.
#include <algorithm>
#include <optional>

#include "arrays.hpp"

namespace sequence {

class Chain {
public:
    Chain(Floats transitions, bool local) : transitions_(transitions), local_(local) {
        require(transitions.ndim() == 2 && transitions.shape(0) == transitions.shape(1) &&
                    transitions.size() > 0,
                "transitions must be square");
        size_ = transitions.shape(0);
        boundary_ = static_cast<int32_t>(size_ - 1);
    }

    void set_trigrams(Ints rows, Floats keep, Ints starts, Ints states, Floats shares) {
        trigrams_.emplace(Trigrams{rows, keep, starts, states, shares});
    }

    Output<int32_t> viterbi(const Lattice& lattice, double beam) const {
        std::vector<int32_t> best(lattice.entries.size());
        std::vector<Column> columns;
        for (int64_t index = 0; index < lattice.sentence_count(); ++index) {
            Span tokens = lattice.sentence(index);
            forward<true>(lattice, tokens, beam, columns);
            const auto& last = columns[tokens.size()].nodes;
            auto worse = [&](const Node& a, const Node& b) {
                return a.score * ending(a) < b.score * ending(b);
            };
            auto at = std::max_element(last.begin(), last.end(), worse) - last.begin();
            for (int32_t i = tokens.size(); i > 0; --i) {
                const Node& node = columns[i].nodes[at];
                best[tokens.begin + i - 1] = node.state;
                at = node.back;
            }
        }
        return to_numpy(std::move(best));
    }

    Output<double> marginals(const Lattice& lattice, double beam) const {
        std::vector<int64_t> offsets = candidate_offsets(lattice);
        std::vector<double> result(offsets.back()), after, here, weights;
        std::vector<Column> columns;
        for (int64_t index = 0; index < lattice.sentence_count(); ++index) {
            Span tokens = lattice.sentence(index);
            forward<false>(lattice, tokens, beam, columns);
            for (int32_t i = tokens.size(); i > 0; --i) {
                const auto& nodes = columns[i].nodes;
                here.assign(nodes.size(), 0);
                double total = 0;
                for (size_t n = 0; n < nodes.size(); ++n) {
                    if (i == tokens.size()) {
                        here[n] = ending(nodes[n]);
                    } else {
                        Span next = lattice.candidates(tokens.begin + i);
                        weigh(lattice, nodes[n], next, weights);
                        for (int32_t j = 0; j < next.size(); ++j) {
                            int32_t target = columns[i + 1].slots[slot(nodes[n], next, j)];
                            if (target >= 0) here[n] += weights[j] * after[target];
                        }
                    }
                    total += here[n] * nodes[n].score;
                }
                require(total > 0, "a sentence has no path");
                for (size_t n = 0; n < nodes.size(); ++n) {
                    here[n] /= total;
                    result[offsets[tokens.begin + i - 1] + nodes[n].candidate] +=
                        here[n] * nodes[n].score;
                }
                after.swap(here);
            }
        }
        return to_numpy(std::move(result));
    }

    Output<double> sample(const Lattice& lattice, int burn_in, int sweeps, uint64_t seed) const {
        require(!trigrams_ && !local_, "only first-order generative chains are sampled");
        std::vector<int64_t> offsets = candidate_offsets(lattice);
        std::vector<double> result(offsets.back()), weights;
        for (int64_t index = 0; index < lattice.sentence_count(); ++index) {
            std::mt19937_64 random(
                seed);  // A sentence's tags do not depend on its neighbours in a file.
            Span tokens = lattice.sentence(index);
            std::vector<int32_t> path(tokens.size() + 2, boundary_);
            for (int32_t i = 0; i < tokens.size(); ++i)
                path[i + 1] = lattice.states[lattice.candidates(tokens.begin + i).begin];
            for (int sweep = -burn_in; sweep < sweeps; ++sweep) {
                honour_interrupt();
                for (int32_t i = 0; i < tokens.size(); ++i) {
                    Span options = lattice.candidates(tokens.begin + i);
                    weigh(lattice, Node{boundary_, path[i], 0, 0, 1}, options, weights);
                    for (int32_t j = 0; j < options.size(); ++j)
                        weights[j] *=
                            transitions_[lattice.states[options.begin + j] * size_ + path[i + 2]];
                    int32_t choice = draw(weights, random);
                    path[i + 1] = lattice.states[options.begin + choice];
                    if (sweep >= 0) result[offsets[tokens.begin + i] + choice] += 1.0 / sweeps;
                }
            }
        }
        return to_numpy(std::move(result));
    }

private:
    struct Trigrams {
        View<int32_t> rows;
        View<float> keep;
        View<int32_t> starts, states;
        View<float> shares;
    };
    struct Node {
        int32_t before, state, candidate, back;
        double score;
    };
    struct Column {
        std::vector<Node> nodes;     // those inside the beam
        std::vector<int32_t> slots;  // where each possible node went, or -1
    };

    static std::vector<int64_t> candidate_offsets(const Lattice& lattice) {
        std::vector<int64_t> offsets{0};
        for (int64_t token = 0; token < lattice.entries.size(); ++token)
            offsets.push_back(offsets.back() + lattice.candidates(token).size());
        return offsets;
    }

    double transition(const Node& from, int32_t to) const {
        double bigram = transitions_[from.state * size_ + to];
        int32_t row = trigrams_ ? trigrams_->rows[from.before * size_ + from.state] : -1;
        if (row < 0) return bigram;
        const int32_t* states = trigrams_->states.data();
        Span seen = span(trigrams_->starts, row, trigrams_->states.size());
        int64_t at = std::lower_bound(states + seen.begin, states + seen.end, to) - states;
        double share = at < seen.end && states[at] == to ? trigrams_->shares[at] : 0;
        return share + trigrams_->keep[row] * bigram;
    }

    double ending(const Node& node) const { return local_ ? 1 : transition(node, boundary_); }

    void weigh(const Lattice& lattice, const Node& from, Span to, std::vector<double>& out) const {
        out.resize(to.size());
        double total = 0;
        for (int32_t j = 0; j < to.size(); ++j)
            total += out[j] =
                transition(from, lattice.states[to.begin + j]) * lattice.weights[to.begin + j];
        if (local_)
            for (double& weight : out) weight /= total;
    }

    size_t slot(const Node& from, Span to, int32_t j) const {
        return trigrams_ ? static_cast<size_t>(from.candidate) * to.size() + j : j;
    }

    // Column i holds the nodes of the sentence's first i tokens, scaled so that the best scores 1.
    template <bool Maximise>
    void forward(const Lattice& lattice, Span tokens, double beam,
                 std::vector<Column>& columns) const {
        if (columns.size() <= static_cast<size_t>(tokens.size())) columns.resize(tokens.size() + 1);
        columns[0].nodes.assign(1, Node{boundary_, boundary_, 0, 0, 1});
        std::vector<Node> reached;
        std::vector<double> weights;
        size_t previous_size = 1;
        for (int32_t i = 0; i < tokens.size(); ++i) {
            honour_interrupt();
            Span next = lattice.candidates(tokens.begin + i);
            reached.assign((trigrams_ ? previous_size : 1) * next.size(), Node{});
            previous_size = next.size();
            double top = 0;
            for (size_t n = 0; n < columns[i].nodes.size(); ++n) {
                const Node& from = columns[i].nodes[n];
                weigh(lattice, from, next, weights);
                for (int32_t j = 0; j < next.size(); ++j) {
                    Node& to = reached[slot(from, next, j)];
                    double score = from.score * weights[j] + (Maximise ? 0 : to.score);
                    if (!(score > to.score)) continue;
                    to = {from.state, lattice.states[next.begin + j], j, static_cast<int32_t>(n),
                          score};
                    top = std::max(top, score);
                }
            }
            Column& column = columns[i + 1];
            column.nodes.clear();
            if (!Maximise) column.slots.assign(reached.size(), -1);
            for (size_t at = 0; at < reached.size(); ++at) {
                if (!(reached[at].score > beam * top)) continue;
                if (!Maximise) column.slots[at] = static_cast<int32_t>(column.nodes.size());
                reached[at].score /= top;
                column.nodes.push_back(reached[at]);
            }
            require(!column.nodes.empty(), "a sentence has no path");
        }
    }

    View<float> transitions_;
    bool local_;
    int64_t size_;
    int32_t boundary_;
    std::optional<Trigrams> trigrams_;
};

void bind_chain(nb::module_& module) {
    nb::class_<Chain>(module, "Chain")
        .def(nb::init<Floats, bool>(), nb::arg("transitions"), nb::arg("local"))
        .def("set_trigrams", &Chain::set_trigrams)
        .def("viterbi", &Chain::viterbi)
        .def("marginals", &Chain::marginals)
        .def("sample", &Chain::sample);
}

}  // namespace sequence
