#include "sampling/search_chains.hpp"

#include "sampling/gibbs.hpp"
#include "sampling/integer_gaussian.hpp"
#include "support/transpose.hpp"

namespace lg {

void search_chains(Rows<const double> gram, Rows<const double> linear, Span<const double> sigma,
                   Index sweeps, double seconds, Key key, Span<const std::int64_t> items,
                   Rows<double> states) {
    const Index n = gram.rows;
    Chains<Doubles, double> chains;
    chains.set_gram(n, [&](Index i, Index j) { return gram[i][j]; });
    std::vector<IntegerGaussian> laws;
    std::vector<Doubles> best;
    Pacer pacer(seconds);
    for (Index begin = 0; begin < states.rows && !pacer.expired(); begin += kLanes<double>) {
        const Index used = std::min(kLanes<double>, states.rows - begin);
        const auto row = [&](Index lane) { return begin + std::min(lane, used - 1); };
        const auto width = gather<Doubles>([&](Index lane) { return sigma[row(lane)]; });
        to_lanes([&](Index lane) { return linear[row(lane)]; }, n, chains.x.data());
        laws.clear();
        for (Index i = 0; i < n; ++i) {
            chains.set_linear_term(i, chains.x[i]);
            laws.emplace_back(width / std::sqrt(gram[i][i]));
        }
        to_lanes([&](Index lane) { return states[row(lane)]; }, n, chains.x.data());
        chains.energy = Doubles{};
        Streams streams(key, [&](Index lane) { return items[row(lane)]; });
        const auto draw = [&](Index i, Doubles centre) {
            return laws[i].draw(centre, streams).value;
        };
        best_visited(chains, sweeps, draw, pacer, best);
        from_lanes([&](Index j) { return best[j]; }, n, used,
                   [&](Index lane) { return states[begin + lane]; });
    }
}

}  // namespace lg
