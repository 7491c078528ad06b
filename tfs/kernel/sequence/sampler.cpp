// Collapsed Gibbs sampling for a first-order chain whose factors have symmetric Dirichlet priors.
#include <algorithm>

#include "arrays.hpp"

namespace sequence {

class Sampler {
public:
    Sampler(const Lattice& lattice, Ints initial, Ints slots, Ints emitters, Floats emitter_priors,
            double beta, uint64_t seed)
        : lattice_(lattice),
          slots_(slots),
          emitters_(emitters),
          emitter_priors_(emitter_priors),
          beta_(beta),
          boundary_(static_cast<int32_t>(emitters.size())),
          random_(seed),
          choices_(initial.data(), initial.data() + initial.size()),
          slot_counts_(slots.size()),
          emitter_counts_(emitter_priors.size()) {
        require(static_cast<int64_t>(choices_.size()) == lattice.entries.size(),
                "one choice a token");
        for (int32_t choice : choices_) emit(choice, 1);
    }

    void add_factor(Ints histories, Ints contexts, Ints events, double alpha, double outcomes) {
        Factor factor{histories,       contexts,      events, alpha, alpha * outcomes,
                      bound(contexts), bound(events), {},     {}};
        factor.context_counts.resize(bound(histories) * factor.context_width);
        factor.event_counts.resize(bound(histories) * factor.event_width);
        for (int64_t index = 0; index < lattice_.sentence_count(); ++index) {
            Span tokens = lattice_.sentence(index);
            for (int32_t at = tokens.begin; at <= tokens.end; ++at)
                factor.count(state(tokens, at - 1), state(tokens, at), 1);
        }
        factors_.push_back(std::move(factor));
    }

    Output<int32_t> sweep() {
        std::vector<double> weights;
        for (int64_t index = 0; index < lattice_.sentence_count(); ++index) {
            honour_interrupt();
            Span tokens = lattice_.sentence(index);
            for (int32_t at = tokens.begin; at < tokens.end; ++at) {
                Span options = lattice_.candidates(at);
                if (options.size() == 1) continue;
                int32_t before = state(tokens, at - 1), after = state(tokens, at + 1);
                count(before, choices_[at], after, -1);
                weights.clear();
                for (int32_t option = options.begin; option < options.end; ++option) {
                    int32_t here = lattice_.states[option], emitter = emitters_[here];
                    double weight =
                        (slot_counts_.at(slots_[option]) + beta_) /
                        (emitter_counts_.at(emitter) + double{emitter_priors_[emitter]});
                    for (const Factor& factor : factors_)
                        weight *= factor.weigh(before, here, after);
                    weights.push_back(weight);
                }
                choices_[at] = options.begin + draw(weights, random_);
                count(before, choices_[at], after, 1);
            }
        }
        return to_numpy(std::vector<int32_t>(choices_));
    }

private:
    struct Factor {
        View<int32_t> histories, contexts, events;
        double alpha, prior_total;
        int64_t context_width, event_width;
        std::vector<int32_t> context_counts, event_counts;

        int64_t context(int32_t a, int32_t b) const {
            return histories[a] * context_width + contexts[b];
        }
        int64_t event(int32_t a, int32_t b) const { return histories[a] * event_width + events[b]; }
        void count(int32_t a, int32_t b, int32_t change) {
            context_counts.at(context(a, b)) += change;
            event_counts.at(event(a, b)) += change;
        }
        // The step out is drawn after the step in, and sees it if both fall in the same cell.
        double weigh(int32_t a, int32_t b, int32_t c) const {
            int64_t in = event(a, b), out = event(b, c), in_from = context(a, b),
                    out_from = context(b, c);
            return (event_counts.at(in) + alpha) * (event_counts.at(out) + (in == out) + alpha) /
                   ((context_counts.at(in_from) + prior_total) *
                    (context_counts.at(out_from) + (in_from == out_from) + prior_total));
        }
    };

    static int64_t bound(const Ints& keys) {
        require(keys.size() > 0, "a factor needs keys");
        return int64_t{*std::max_element(keys.data(), keys.data() + keys.size())} + 1;
    }
    int32_t state(Span tokens, int32_t at) const {
        return at < tokens.begin || at >= tokens.end ? boundary_ : lattice_.states[choices_[at]];
    }
    void emit(int32_t choice, int32_t change) {
        slot_counts_.at(slots_[choice]) += change;
        emitter_counts_.at(emitters_[lattice_.states[choice]]) += change;
    }
    void count(int32_t before, int32_t choice, int32_t after, int32_t change) {
        emit(choice, change);
        for (Factor& factor : factors_) {
            factor.count(before, lattice_.states[choice], change);
            factor.count(lattice_.states[choice], after, change);
        }
    }

    Lattice lattice_;
    View<int32_t> slots_, emitters_;
    View<float> emitter_priors_;
    double beta_;
    int32_t boundary_;
    std::mt19937_64 random_;
    std::vector<int32_t> choices_, slot_counts_, emitter_counts_;
    std::vector<Factor> factors_;
};

void bind_sampler(nb::module_& module) {
    nb::class_<Sampler>(module, "Sampler")
        .def(nb::init<const Lattice&, Ints, Ints, Ints, Floats, double, uint64_t>())
        .def("add_factor", &Sampler::add_factor)
        .def("sweep", &Sampler::sweep);
}

}  // namespace sequence
