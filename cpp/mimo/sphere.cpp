#include "mimo/sphere.hpp"

#include "lattice/enumerate.hpp"
#include "lattice/qr.hpp"
#include "mimo/real_model.hpp"

namespace lg {

// The ridge lets partial paths look ahead and makes any channel regular. The penalties take it out
// again, offset so that none is negative: a whole path costs its true energy plus a constant.
void sphere_decode(const Batch& batch, Span<const std::int64_t> items, Index most_nodes,
                   Rows<Level> levels, Span<bool> complete) {
    const Index n = batch.size();
    const double half = batch.half();
    Columns r;
    Columns residual(n, 1);
    std::vector<Index> order(n);
    std::vector<double> table(n * batch.levels);
    const Rows<double> penalties{table.data(), n, batch.levels};
    Enumerator enumerator(n);
    Pacer pacer;
    Index first = 0;
    Index last = 0;
    double ridge = 0;
    for (const Index item : items) {
        if (item >= last) {
            first = item;
            last = shared_until(batch, first, true);
            // Past the channel's own power a ridge would only drown the distances in rounding.
            ridge = std::clamp(batch.noise[item] / batch.energy(), 1e-14,
                               static_cast<double>(batch.receive));
            load_model(batch, first, last, ridge, r);
            triangularize(r, n, order.data());
            enumerator.set_lattice(r, 0, n);
            pacer.spend(n * n * n);
        }
        const double* target = r[n + item - first];
        std::copy_n(target, n, residual[0]);
        double cost = 0;
        for (Index k = 0; k < n; ++k) {
            for (Index level = 0; level < batch.levels; ++level) {
                const double u = static_cast<double>(level) - half;
                const double prior =
                    batch.has_priors() ? batch.priors[item][level * n + order[k]] : 0;
                penalties[k][level] = ridge * (half * half - u * u) - 2 * batch.noise[item] * prior;
            }
            const Level level = levels[item][order[k]];
            cost += penalties[k][level];
            subtract_multiple(residual[0], level, r[k], k + 1);
        }
        cost += dot(residual[0], residual[0], n);
        // Ties are not pursued.
        constexpr double shrink = 1 - 1e-12;
        Scope scope;
        scope.penalties = penalties;
        scope.most_nodes = most_nodes;
        complete[item] =
            enumerator.run(target, cost * shrink, scope, pacer, [&](const double* x, double found) {
                for (Index k = 0; k < n; ++k) levels[item][order[k]] = static_cast<Level>(x[k]);
                return found * shrink;
            });
    }
}

}  // namespace lg
