#include "mimo/linear.hpp"

#include <numeric>

#include "mimo/normal_equations.hpp"

namespace lg {

void equalize(const Batch& batch, bool mmse, Rows<double> estimate, Rows<double> variance) {
    const Index n = batch.size();
    // Just above the rounding in G, so that a singular channel gets its pseudo-inverse.
    const auto least =
        splat<Doubles>(4 * kEpsilon<double> * static_cast<double>(n * batch.receive));
    NormalEquations<Doubles> equations(batch);
    Triangle<Doubles> inverse(n);
    std::vector<Doubles> shift(inverse.padded());
    std::vector<Doubles> mean(inverse.padded());
    std::vector<Doubles> spread(inverse.padded());
    std::vector<std::int64_t> items(batch.count);
    std::iota(items.begin(), items.end(), 0);
    in_lanes<Doubles>(batch, items, [&](const LaneItems<Doubles>& lanes) {
        const bool changed = equations.load(lanes);
        const Doubles ridge = mmse ? max(equations.noise / batch.energy(), least) : least;
        if (changed || any_less(Doubles{}, abs(ridge - shift[0]))) {
            std::fill_n(shift.begin(), n, ridge);
            inverse.factor(equations.gram, shift.data(), least);
            inverse.invert();
        }
        inverse.solve(equations.matched.data(), mean.data(), spread.data());
        // The share of its own symbol that an estimate holds; dividing by it removes the bias.
        const auto share = [&](Index i) {
            return max(1 - ridge * spread[i], splat<Doubles>(1e-12));
        };
        const Doubles noise = max(equations.noise, least * batch.energy());
        from_lanes([&](Index i) { return mean[i] / share(i); }, n, lanes.used,
                   [&](Index lane) { return estimate[lanes(lane)]; });
        from_lanes([&](Index i) { return noise * spread[i] / share(i); }, n, lanes.used,
                   [&](Index lane) { return variance[lanes(lane)]; });
    });
}

}  // namespace lg
