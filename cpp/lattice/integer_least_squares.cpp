#include "lattice/integer_least_squares.hpp"

#include <numbers>
#include <numeric>

#include "lattice/nearest_plane.hpp"
#include "lattice/nearest_points.hpp"
#include "lattice/reduce.hpp"

namespace lg {
namespace {

// Writes the triangular B, as a factor, for the coordinates in `order`. The best determined
// coordinate is decided first, which leaves LLL little to do. Returns false for anything unusual.
bool whiten(Rows<const double> covariance, Span<Index> order, Rows<double> factor) {
    const Index n = covariance.rows;
    // Column k is the covariance with the k-th decided coordinate, given those before, over its
    // deviation.
    Columns columns(n, n);
    std::vector<double> left(n);
    for (Index i = 0; i < n; ++i) {
        left[i] = covariance[i][i];
        const bool ordinary = left[i] > 1e-100 && left[i] < 1e100;
        if (!ordinary) return false;
    }
    std::iota(order.begin(), order.end(), 0);
    for (Index k = n - 1; k >= 0; --k) {
        std::swap(order[k], *std::ranges::min_element(order.first(k + 1), {},
                                                      [&](Index i) { return left[i]; }));
        const Index pivot = order[k];
        if (!(left[pivot] > 1e-12 * covariance[pivot][pivot])) return false;
        double* column = columns[k];
        bool symmetric = true;
        for (Index i = 0; i < n; ++i) {
            const double gap = covariance[pivot][i] - covariance[i][pivot];
            symmetric &= gap * gap <= 1e-10 * covariance[pivot][pivot] * covariance[i][i];
            column[i] = covariance[pivot][i] - gap / 2;
        }
        if (!symmetric) return false;
        for (Index j = k + 1; j < n; ++j)
            subtract_multiple(column, columns[j][pivot], columns[j], n);
        const double scale = 1 / std::sqrt(left[pivot]);
        for (Index i = 0; i < n; ++i) {
            column[i] *= scale;
            left[i] -= column[i] * column[i];
        }
    }
    // In that order the columns are an upper triangle C with Q = C C^T, and B is its inverse.
    Columns inverse(n, n);
    for (Index k = 0; k < n; ++k) {
        const double scale = 1 / columns[k][order[k]];
        for (Index j = 0; j < k; ++j)
            subtract_multiple(inverse[k], columns[k][order[j]] * scale, inverse[j], j + 1);
        inverse[k][k] = scale;
    }
    inverse.copy_to(factor);
    return true;
}

}  // namespace

std::pair<double, bool> integer_least_squares(Span<const double> estimate,
                                              Rows<const double> covariance, Index most_nodes,
                                              Rows<double> frame, Rows<std::int64_t> candidates,
                                              Span<double> norms) {
    const Index n = covariance.rows;
    const Index count = candidates.rows;
    const auto work = make_buffer<double>((3 * n + 2 + count) * n);
    const Rows<double> basis{work.get(), n, n};
    const Rows<double> reduced{basis[n], n, n};
    const Rows<double> sorted_transform{reduced[n], n, n};
    double* const target = sorted_transform[n];
    const Rows<double> linear{target + n, 1, n};
    const Rows<double> steps{linear[1], count, n};
    const Rows<double> factor{frame[0], n, n};
    const Rows<double> transform{frame[n], n, n};
    double* const anchor = frame[2 * n];
    double* const centre = frame[2 * n + 1];
    std::vector<Index> order(n);
    const auto usable = [](double value) { return std::abs(value) < 0x1p50; };
    if (!std::ranges::all_of(estimate, usable) || !whiten(covariance, order, basis))
        return {-1, false};
    std::copy_n(basis.data, n * n, factor.data);
    if (!reduce(basis, false, 0.99, reduced, sorted_transform, factor)) return {-1, false};

    std::fill_n(target, n, 0.0);
    double success = 1;
    for (Index k = 0; k < n; ++k) {
        const double fraction = estimate[order[k]] - std::rint(estimate[order[k]]);
        for (Index i = 0; i <= k; ++i) target[i] += fraction * basis[k][i];
        for (Index i = 0; i < n; ++i) transform[k][order[i]] = sorted_transform[k][i];
        success *= std::erf(std::abs(factor[k][k]) / (2 * std::numbers::sqrt2));
    }
    for (Index k = 0; k < n; ++k)
        linear[0][k] = std::transform_reduce(target, target + n, reduced[k], 0.0);
    babai(factor, linear, {anchor, 1, n}, {centre, 1, n});

    Scope scope;
    scope.most_nodes = most_nodes;
    const auto [found, complete] = nearest_points(factor, {centre, centre + n}, kInfinity<double>,
                                                  scope, kInfinity<double>, steps, norms);
    if (!complete || found < count) return {success, false};
    for (Index c = 0; c < count; ++c) {
        for (Index i = 0; i < n; ++i) target[i] = std::rint(estimate[i]);
        for (Index k = 0; k < n; ++k) {
            for (Index i = 0; i < n; ++i) target[i] += (anchor[k] + steps[c][k]) * transform[k][i];
        }
        for (Index i = 0; i < n; ++i) candidates[c][i] = static_cast<std::int64_t>(target[i]);
    }
    return {success, true};
}

}  // namespace lg
