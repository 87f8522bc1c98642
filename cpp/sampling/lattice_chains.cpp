#include "sampling/lattice_chains.hpp"

#include "sampling/gibbs.hpp"
#include "sampling/integer_gaussian.hpp"
#include "support/transpose.hpp"

namespace lg {
namespace {

// One vector's worth of chains at a time.
class Group {
  public:
    explicit Group(Rows<const double> gram) {
        chains.set_gram(gram.rows, [&](Index i, Index j) { return gram[i][j]; });
    }

    // Lane i takes row row(i) of `linear` and `states`.
    template <class Row>
    void start(Rows<const double> linear, Rows<const double> states, Row row, Doubles sigma) {
        const Index n = chains.size();
        to_lanes([&](Index lane) { return linear[row(lane)]; }, n, chains.x.data());
        laws.clear();
        for (Index i = 0; i < n; ++i) {
            chains.set_linear_term(i, chains.x[i]);
            laws.emplace_back(sigma / std::sqrt(chains.diagonal(i)));
        }
        to_lanes([&](Index lane) { return states[row(lane)]; }, n, chains.x.data());
        chains.energy = Doubles{};
    }

    Chains<Doubles, double> chains;
    std::vector<IntegerGaussian> laws;
};

void write(const std::vector<Doubles>& x, Rows<double> out, Index first_row, Index used) {
    from_lanes([&](Index j) { return x[j]; }, out.cols, used,
               [&](Index lane) { return out[first_row + lane]; });
}

}  // namespace

void run_chains(Rows<const double> gram, Rows<const double> linear, double sigma, Index thin,
                Key key, Index first, Rows<double> states, Rows<double> out) {
    const Index n = gram.rows;
    Group group(gram);
    Pacer pacer;
    for (Index begin = 0; begin < states.rows; begin += kLanes<double>) {
        const Index used = std::min(kLanes<double>, states.rows - begin);
        const auto row = [&](Index lane) { return begin + std::min(lane, used - 1); };
        group.start(linear, states, row, splat<Doubles>(sigma));
        Streams streams(key, [&](Index lane) { return first + row(lane); });
        for (Index draw = 0; draw < out.rows / states.rows; ++draw) {
            for (Index sweep = 0; sweep < thin; ++sweep) {
                for (Index i = n - 1; i >= 0; --i) {
                    group.chains.x[i] = group.laws[i].draw(group.chains.centre(i), streams).value;
                }
                pacer.spend(n * (n + 64));
            }
            write(group.chains.x, out, draw * states.rows + begin, used);
        }
        write(group.chains.x, states, begin, used);
    }
}

void search_chains(Rows<const double> gram, Rows<const double> linear, Span<const double> sigma,
                   Index sweeps, double seconds, Key key, Span<const std::int64_t> items,
                   Rows<double> states) {
    Group group(gram);
    std::vector<Doubles> best;
    Pacer pacer(seconds);
    for (Index begin = 0; begin < states.rows; begin += kLanes<double>) {
        const Index used = std::min(kLanes<double>, states.rows - begin);
        const auto row = [&](Index lane) { return begin + std::min(lane, used - 1); };
        group.start(linear, states, row,
                    gather<Doubles>([&](Index lane) { return sigma[row(lane)]; }));
        Streams streams(key, [&](Index lane) { return items[row(lane)]; });
        const auto draw = [&](Index i, Doubles centre) {
            return group.laws[i].draw(centre, streams).value;
        };
        best_visited(group.chains, sweeps, draw, pacer, best);
        write(best, states, begin, used);
    }
}

}  // namespace lg
