#include "sampling/klein.hpp"

namespace lg {

Klein::Klein(const Columns& r, Index n, double sigma)
    : n_(n), diagonal_(n), width_(n), mu_(n * n), inverse_peak_(n) {
    for (Index i = 0; i < n; ++i) {
        diagonal_[i] = r[i][i];
        width_[i] = std::max(sigma / std::abs(r[i][i]), 1e-100);
        laws_.emplace_back(splat<Doubles>(width_[i]));
        bool varies = false;
        for (Index j = i + 1; j < n; ++j) {
            const double mu = mu_[i * n + j] = r[j][i] / r[i][i];
            varies = varies || std::abs(mu - std::rint(mu)) > 8 * kEpsilon<double>;
        }
        if (varies && width_[i] < kSmoothWidth) {
            inverse_peak_[i] = std::exp(-log_mass(i, 0));
            weighted_ = true;
        }
    }
}

double Klein::log_mass(Index i, double centre) const {
    if (width_[i] >= kSmoothWidth) return std::log(width_[i] * std::sqrt(2 * std::numbers::pi));
    const Bell<Doubles> bell(splat<Doubles>(width_[i]), kMostSteps);
    const auto draw = draw_near<false>(splat<Doubles>(centre), bell, Doubles{});
    const double offset = centre - draw.nearest[0];
    return std::log(draw.mass[0]) - bell.sharpness[0] * offset * offset;
}

double Klein::log_peak(Index i, double centre) const {
    return log_mass(i, inverse_peak_[i] > 0 ? 0 : centre);
}

double Klein::least_log_weight() const {
    double total = 0;
    for (Index i = 0; i < n_; ++i) {
        if (inverse_peak_[i] == 0) continue;
        // The ratio is 1 - 4 q to first order, which the difference of logarithms would round away.
        const double q = std::exp(-2 * std::numbers::pi * std::numbers::pi * width_[i] * width_[i]);
        total += q < 1e-6 ? -4.001 * q : log_mass(i, 0.5) - log_mass(i, 0);
    }
    return total;
}

}  // namespace lg
