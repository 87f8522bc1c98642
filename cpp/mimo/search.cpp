#include "mimo/search.hpp"

#include <optional>

#include "mimo/certify.hpp"
#include "mimo/dive.hpp"

namespace lg {
namespace {

// The points that the lanes found, and their contest with the incumbents.
template <Vector V>
class Challengers {
    using T = Scalar<V>;

  public:
    explicit Challengers(const Batch& batch)
        : batch_(batch), n_(batch.size()), rows_(kWidth<V> * n_), symbols_(n_), gradient_(n_) {}

    // One row of centred symbols for each lane, to be filled in before contest().
    Rows<T> found() { return {rows_.data(), kWidth<V>, n_}; }
    [[nodiscard]] const V* symbols() const { return symbols_.data(); }

    // `unseen` is relative to the challenger. Returns the challengers' energies.
    V contest(const Posterior<V>& posterior, const LaneItems<V>& lanes, V unseen, Incumbents best) {
        const auto half = static_cast<T>(batch_.half());
        const auto row = [&](Index lane) { return found()[lane]; };
        to_lanes(row, n_, symbols_.data());
        for (V& u : symbols_) u = batch_.nearest(u);
        if (!batch_.has_priors()) polish(posterior.equations);
        const V energy = posterior.equations.energy(symbols_.data());
        from_lanes([&](Index i) { return symbols_[i] + half; }, n_, lanes.used, row);
        for (Index lane = 0; lane < lanes.used; ++lane) {
            const Index item = lanes(lane);
            double lead = (best.energy[item] - energy[lane]) / (2 * posterior.noise[lane]);
            for (Index i = 0; batch_.has_priors() && lead < kInfinity<double> && i < n_; ++i) {
                const double* priors = batch_.priors[item] + i;
                lead += priors[static_cast<Index>(row(lane)[i]) * n_] -
                        priors[best.levels[item][i] * n_];
            }
            if (!(lead <= 0)) {
                best.energy[item] = energy[lane];
                std::transform(row(lane), row(lane) + n_, best.levels[item],
                               [](T level) { return static_cast<Level>(level); });
            }
            // A search that fell short of the incumbent has not seen its neighbourhood.
            if (!(lead < -0.05)) best.doubt[item] = unseen[lane];
        }
        return energy;
    }

  private:
    // A point that is one symbol away from a good one is itself likely to be good, which the
    // estimate of unseen mass cannot know. So each coordinate in turn takes its best level.
    void polish(const NormalEquations<V>& equations) {
        equations.gradient(symbols_.data(), gradient_.data());
        for (Index i = 0; i < n_; ++i) {
            const V diagonal = equations.gram(i, i);
            if (!any_less(diagonal, 2 * abs(gradient_[i]))) continue;
            const V step =
                batch_.nearest(symbols_[i] + gradient_[i] / (diagonal + T{1e-20})) - symbols_[i];
            symbols_[i] += step;
            for (Index j = i + 1; j < n_; ++j) gradient_[j] -= step * equations.gram(j, i);
        }
    }

    const Batch& batch_;
    Index n_;
    std::vector<T> rows_;
    std::vector<V> symbols_;
    std::vector<V> gradient_;
};

template <Vector V>
void dive_in(const Batch& batch, Span<const std::int64_t> items, Propagation propagation,
             Incumbents best, Span<bool> certified) {
    Posterior<V> posterior(batch);
    Dive<V> path(batch);
    Challengers<V> challengers(batch);
    std::optional<Certifier<V>> certifier;
    in_lanes<V>(batch, items, [&](const LaneItems<V>& lanes) {
        posterior.start(lanes, true, kLeastSearchWeight);
        posterior.propagate(propagation);
        const V energy =
            challengers.contest(posterior, lanes, path.run(posterior, challengers.found()), best);
        // Where the noise alone rules a proof out, trying would be a waste.
        const V hope =
            static_cast<Scalar<V>>(1.5 * (2 * batch.receive - batch.size() + 2) / batch.size()) -
            posterior.noise;
        if (!any_less(V{}, hope)) return;
        if (!certifier) certifier.emplace(batch);
        const auto proven =
            certifier->proves(posterior.equations, challengers.symbols(), energy) & (hope > 0);
        for (Index lane = 0; lane < lanes.used; ++lane) certified[lanes(lane)] = proven[lane] != 0;
    });
}

template <Vector V>
void search_in(const Batch& batch, Span<const std::int64_t> items, Propagation propagation,
               BeamShape shape, Incumbents best) {
    Posterior<V> posterior(batch);
    Forest<V> forest(batch);
    Beam<V> beam(batch, shape.width);
    Challengers<V> challengers(batch);
    in_lanes<V>(batch, items, [&](const LaneItems<V>& lanes) {
        const bool fresh = posterior.start(lanes, true, kLeastSearchWeight);
        posterior.propagate(propagation);
        forest.grow(posterior, lanes.used, fresh || propagation.iterations > 0);
        V unseen{};
        for (Index lane = 0; lane < lanes.used; ++lane) {
            const auto view = forest.view(lane, lanes(lane));
            beam.search(view, shape);
            const Index winner = beam.best();
            std::copy_n(beam.path(winner), batch.size(), challengers.found()[lane]);
            unseen[lane] = beam.log_dropped(view) + beam.metric(winner);
        }
        challengers.contest(posterior, lanes, unseen, best);
    });
}

}  // namespace

void dive(const Batch& batch, Span<const std::int64_t> items, bool single, Propagation propagation,
          Incumbents best, Span<bool> certified) {
    (single ? dive_in<Vec<float>> : dive_in<Doubles>)(batch, items, propagation, best, certified);
}

void search(const Batch& batch, Span<const std::int64_t> items, bool single,
            Propagation propagation, BeamShape shape, Incumbents best) {
    (single ? search_in<Vec<float>> : search_in<Doubles>)(batch, items, propagation, shape, best);
}

}  // namespace lg
