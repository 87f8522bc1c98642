#include "mimo/paper_chains.hpp"

#include "mimo/normal_equations.hpp"
#include "sampling/gibbs.hpp"
#include "sampling/integer_gaussian.hpp"

namespace lg {

void paper_chains(const Batch& batch, Span<const std::int64_t> items, Span<const double> sigma,
                  Index sweeps, Key key, Index first, Rows<Level> levels) {
    const Index n = batch.size();
    const auto top = splat<Doubles>(batch.levels - 1);
    NormalEquations<Doubles> equations(batch);
    Chains<Doubles, Doubles> chains;
    std::vector<Bell<Doubles>> bells(n);
    std::vector<Doubles> best;
    Pacer pacer;
    in_lanes<Doubles>(batch, items, [&](const LaneItems<Doubles>& lanes) {
        // The floor keeps a zero column's law flat instead of undefined.
        const auto gram = [&](Index i, Index j) {
            return i == j ? equations.gram(i, i) + 1e-200 : equations.gram.symmetric(i, j);
        };
        if (equations.load(lanes)) chains.set_gram(n, gram);
        const auto width = gather<Doubles>([&](Index lane) { return sigma[lanes(lane)]; });
        for (Index i = 0; i < n; ++i) {
            Doubles row_sum{};
            for (Index j = 0; j < n; ++j) row_sum += gram(i, j);
            chains.set_linear_term(i, equations.matched[i] + batch.half() * row_sum);
            chains.x[i] = gather<Doubles>([&](Index lane) { return levels[lanes(lane)][i]; });
            bells[i] = Bell<Doubles>(width / sqrt(chains.diagonal(i)), batch.levels - 1);
        }
        chains.energy = Doubles{};
        Streams streams(key, [&](Index lane) { return first + lanes(lane); });
        const auto draw = [&](Index i, Doubles centre) {
            return draw_near<true>(centre, bells[i], streams.uniform(), Doubles{}, top).value;
        };
        best_visited(chains, sweeps, draw, pacer, best);
        for (Index lane = 0; lane < lanes.used; ++lane) {
            for (Index i = 0; i < n; ++i)
                levels[lanes(lane)][i] = static_cast<Level>(best[i][lane]);
        }
    });
}

}  // namespace lg
