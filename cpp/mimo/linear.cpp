#include "mimo/linear.hpp"

namespace lg {
namespace {

template <Vector V>
void equalize_in(const Batch& batch, Span<const std::int64_t> items, bool mmse, bool closest,
                 Propagation propagation, Rows<double> estimate, Rows<double> variance) {
    const Index n = batch.size();
    // Just above the rounding in G, so that a singular channel gets its pseudo-inverse.
    const double least_weight = 4 * kEpsilon<double> * static_cast<double>(n);
    Posterior<V> posterior(batch);
    std::vector<Scalar<V>> rows(kWidth<V> * n);
    std::vector<V> decisions(n);
    std::vector<Cavity<V>> kept(n);
    in_lanes<V>(batch, items, [&](const LaneItems<V>& lanes) {
        posterior.start(lanes, mmse, least_weight);
        V least = splat<V>(kInfinity<Scalar<V>>);
        const auto keep_if_closer = [&] {
            auto closer = V{} == V{};
            if (closest && !batch.has_priors()) {
                for (Index i = 0; i < n; ++i) {
                    const Cavity<V> cavity = posterior.cavity(i);
                    decisions[i] = batch.nearest(cavity.pull / cavity.precision);
                }
                const V energy = posterior.equations.energy(decisions.data());
                closer = ~(energy > least);
                least = min(energy, least);
            }
            for (Index i = 0; i < n; ++i) {
                const Cavity<V> cavity = posterior.cavity(i);
                kept[i] = {closer ? cavity.precision : kept[i].precision,
                           closer ? cavity.pull : kept[i].pull};
            }
        };
        keep_if_closer();
        posterior.propagate(propagation, keep_if_closer);
        const auto write = [&](Rows<double> out, auto value) {
            from_lanes([&](Index i) { return value(kept[i]); }, n, lanes.used,
                       [&](Index lane) { return &rows[lane * n]; });
            for (Index lane = 0; lane < lanes.used; ++lane)
                std::copy_n(&rows[lane * n], n, out[lanes(lane)]);
        };
        write(estimate, [](const Cavity<V>& cavity) { return cavity.pull / cavity.precision; });
        write(variance,
              [&](const Cavity<V>& cavity) { return posterior.noise / cavity.precision; });
    });
}

}  // namespace

void equalize(const Batch& batch, Span<const std::int64_t> items, bool single, bool mmse,
              bool closest, Propagation propagation, Rows<double> estimate, Rows<double> variance) {
    (single ? equalize_in<Vec<float>> : equalize_in<Doubles>)(batch, items, mmse, closest,
                                                              propagation, estimate, variance);
}

}  // namespace lg
