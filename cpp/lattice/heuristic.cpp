#include "lattice/heuristic.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace lg {
namespace {

double log_radius(double squared_radius) { return std::log(std::max(squared_radius, 1e-300)) / 2; }

}  // namespace

double expected_reach(Span<const double> diagonal) {
    const auto n = static_cast<double>(diagonal.size());
    double log_volume = 0;
    for (const double entry : diagonal) log_volume += std::log(std::abs(entry));
    // The volume of the unit ball, by Stirling's formula.
    return std::exp((2 * log_volume + std::log(std::numbers::pi * n)) / n) * n /
           (2 * std::numbers::pi * std::numbers::e);
}

void log_expected_nodes(Span<const double> diagonal, double squared_radius, Span<double> out) {
    const Index n = std::ssize(diagonal);
    const double scale = log_radius(squared_radius);
    // The unit ball of k dimensions has `growth` times the volume of that of k - 1.
    double growth = 2;
    double total = 0;
    for (Index k = 1; k <= n; ++k) {
        total += scale + std::log(growth / std::abs(diagonal[n - k]));
        out[k - 1] = total;
        growth = 2 * std::numbers::pi / (static_cast<double>(k + 1) * growth);
    }
}

void expected_nodes(Span<const double> diagonal, Span<const double> squared_radii,
                    Span<double> out) {
    std::vector<double> unit(diagonal.size());
    log_expected_nodes(diagonal, 1, unit);
    std::ranges::transform(squared_radii, out.begin(), [&](double squared_radius) {
        const double scale = log_radius(squared_radius);
        double nodes = 0;
        double depth = 0;
        for (const double level : unit) nodes += std::exp(std::min(level + ++depth * scale, 200.0));
        return nodes;
    });
}

}  // namespace lg
