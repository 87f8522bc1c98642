#include "lattice/bkz.hpp"

#include "lattice/lll.hpp"
#include "lattice/nearest_points.hpp"

namespace lg {
namespace {

// Makes sum_j x[j] b_{begin + j} column `begin`, by Euclid's algorithm on neighbouring columns.
// Returns whether some |mu| has grown large.
bool insert(Reducer& reducer, Index begin, Span<double> x) {
    bool grown = false;
    for (Index j = std::ssize(x) - 1; j > 0; --j) {
        while (x[j] != 0) {
            const double factor = -std::rint(x[j - 1] / x[j]);
            if (factor != 0) grown = reducer.subtract(begin + j, factor, begin + j - 1) || grown;
            x[j - 1] += factor * x[j];
            reducer.swap(begin + j);
            std::swap(x[j - 1], x[j]);
        }
    }
    return grown;
}

}  // namespace

Index bkz(Rows<const double> factor, Index block_size, double delta, Index tours, bool pruned,
          double seconds, Rows<double> transform) {
    const Index n = factor.rows;
    Columns r(factor);
    Columns u;
    u.set_identity(n);
    Reducer reducer(r, u);
    Enumerator enumerator(block_size);
    const std::vector<double> origin(block_size);
    std::vector<double> x(block_size);
    std::vector<double> pruning;
    const double lovasz = with_slack(delta);
    Pacer pacer(seconds);
    Index insertions = 1;
    for (Index tour = 0; tour < tours && insertions > 0 && !pacer.expired(); ++tour) {
        insertions = 0;
        for (Index k = 0; k + 1 < n && !pacer.expired(); ++k) {
            const Index size = std::min(block_size, n - k);
            if (pruned) pruning = linear_pruning(size, 0.15);
            Scope scope;
            scope.pruning = pruning;
            scope.symmetric = true;
            enumerator.set_lattice(r, k, k + size);
            double cost = 0;
            const auto found =
                nearest_points_of(enumerator, origin.data(), delta * r[k][k] * r[k][k], scope,
                                  pacer, {x.data(), 1, size}, {&cost, 1});
            if (found.first == 0) continue;
            ++insertions;
            if (insert(reducer, k, std::span(x).first(size))) reducer.size_reduce(k + size);
            reducer.swap_until_reduced(lovasz, 0, k + size);
            if (!reducer.sound()) return -1;
            pacer.spend(size * n * 16);
        }
        reducer.swap_until_reduced(lovasz, 0, n);
        reducer.size_reduce(n);
    }
    u.copy_to(transform);
    return reducer.sound() ? std::max<Index>(insertions, pacer.expired() ? 1 : 0) : -1;
}

}  // namespace lg
