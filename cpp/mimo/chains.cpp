#include "mimo/chains.hpp"

#include "mimo/normal_equations.hpp"
#include "sampling/gibbs.hpp"
#include "sampling/integer_gaussian.hpp"

namespace lg {
namespace {

template <Vector V>
void chains_in(const Batch& batch, Span<const std::int64_t> items, Span<const double> sigma,
               Index sweeps, Index copies, Key key, Index first, Rows<Level> levels) {
    using T = Scalar<V>;
    const Index n = batch.size();
    const auto top = splat<V>(batch.levels - 1);
    NormalEquations<V> equations(batch);
    Chains<V, V> chains;
    std::vector<Bell<V>> bells(n);
    std::vector<V> best;
    Pacer pacer;
    std::vector<std::int64_t> runs;
    for (const Index item : items) runs.insert(runs.end(), copies, item);
    const std::vector<Level> starts(levels[0], levels[levels.rows]);
    std::vector<T> gained(batch.count);
    in_lanes<V>(batch, runs, [&](const LaneItems<V>& lanes) {
        const auto gram = [&](Index i, Index j) {
            return i == j ? equations.gram(i, i) + kLeastEnergy<T> : equations.gram.symmetric(i, j);
        };
        if (equations.load(lanes)) chains.set_gram(n, gram);
        const auto width =
            gather<V>([&](Index lane) { return std::min(sigma[lanes(lane)], 1e20); });
        for (Index i = 0; i < n; ++i) {
            V row_sum{};
            for (Index j = 0; j < n; ++j) row_sum += gram(i, j);
            chains.set_linear_term(i,
                                   equations.matched[i] + static_cast<T>(batch.half()) * row_sum);
            chains.x[i] = gather<V>([&](Index lane) { return starts[lanes(lane) * n + i]; });
            bells[i] = Bell<V>(width / sqrt(chains.diagonal(i)), batch.levels - 1);
        }
        chains.energy = V{};
        LaneStreams<V> streams(key, [&](Index lane) {
            return (first + lanes(lane)) * copies + lanes.position[lane] % copies;
        });
        const auto draw = [&](Index i, V centre) {
            return draw_near<true>(centre, bells[i], streams.uniform(), V{}, top).value;
        };
        const V least = best_visited(chains, sweeps, draw, pacer, best);
        for (Index lane = 0; lane < lanes.used; ++lane) {
            if (!(least[lane] < gained[lanes(lane)])) continue;
            gained[lanes(lane)] = least[lane];
            for (Index i = 0; i < n; ++i)
                levels[lanes(lane)][i] = static_cast<Level>(best[i][lane]);
        }
    });
}

}  // namespace

void constellation_chains(const Batch& batch, Span<const std::int64_t> items, bool single,
                          Span<const double> sigma, Index sweeps, Index copies, Key key,
                          Index first, Rows<Level> levels) {
    (single ? chains_in<Vec<float>> : chains_in<Doubles>)(batch, items, sigma, sweeps, copies, key,
                                                          first, levels);
}

}  // namespace lg
