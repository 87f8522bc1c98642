#include "sampling/markov.hpp"

#include <numeric>

#include "lattice/qr.hpp"
#include "sampling/gibbs.hpp"
#include "support/transpose.hpp"

namespace lg {
namespace {

using Sites = Chains<Doubles, double>;

// Runs the chains a vector at a time. `state` has a row's entries; begin() is called once it is
// loaded, and move(streams) returns each lane's share of accepted proposals.
template <class Begin, class Move>
double advance(const Run& run, Doubles* state, Begin begin, Move move) {
    const Index chains = run.states.rows;
    const Index draws = run.out.rows / chains;
    double accepted = 0;
    Pacer pacer;
    for (Index first = 0; first < chains; first += kStep) {
        const Index used = std::min(kStep, chains - first);
        const auto row = [&](Index lane) { return first + std::min(lane, used - 1); };
        const auto write = [&](Rows<double> to, Index top) {
            from_lanes([&](Index j) { return state[j]; }, to.cols, used,
                       [&](Index lane) { return to[top + lane]; });
        };
        to_lanes([&](Index lane) { return run.states[row(lane)]; }, run.states.cols, state);
        Streams streams(run.key, [&](Index lane) { return run.first + row(lane); });
        begin(streams);
        Doubles shares{};
        for (Index draw = 0; draw < draws; ++draw) {
            for (Index step = 0; step < run.thin; ++step) {
                shares += move(streams);
                pacer.spend(run.states.cols * (run.out.cols + 200));
            }
            write(run.out, draw * chains + first);
        }
        write(run.states, first);
        for (Index lane = 0; lane < used; ++lane) accepted += shares[lane];
    }
    return accepted / static_cast<double>(std::max<Index>(run.out.rows * run.thin, 1));
}

void nothing(Streams& /*streams*/) {}

Doubles share(Mask<Doubles> accepted, Index of = 1) {
    return accepted ? splat<Doubles>(1 / static_cast<double>(of)) : Doubles{};
}

Sites sites_of(const Law& law) {
    const Index n = law.gram.rows;
    Sites sites;
    sites.set_gram(n, [&](Index i, Index j) { return law.gram[i][j]; });
    for (Index i = 0; i < n; ++i) {
        sites.set_linear_term(i, splat<Doubles>(std::inner_product(law.factor[i], law.factor[i] + n,
                                                                   law.centre.begin(), 0.0)));
    }
    return sites;
}

std::vector<IntegerGaussian> conditional_laws(const Law& law, double sigma) {
    std::vector<IntegerGaussian> laws;
    laws.reserve(law.gram.rows);
    for (Index i = 0; i < law.gram.rows; ++i)
        laws.emplace_back(splat<Doubles>(sigma / std::sqrt(law.gram[i][i])));
    return laws;
}

}  // namespace

double gibbs_chains(const Law& law, bool random_scan, const Run& run) {
    Sites sites = sites_of(law);
    const auto laws = conditional_laws(law, law.sigma);
    const Index n = sites.size();
    // The lanes share the random order, which is independent of all their states.
    Index picks = 0;
    const Key order = subkey(run.key, -1);
    const auto begin = [&](Streams&) { picks = 0; };
    return advance(run, sites.x.data(), begin, [&](Streams& streams) {
        for (Index k = n - 1; k >= 0; --k) {
            const Index i = random_scan ? static_cast<Index>(subkey(order, picks++) % n) : k;
            sites.x[i] = laws[i].draw(sites.centre(i), streams).value;
        }
        return splat<Doubles>(1);
    });
}

double blocked_chains(const Law& law, Index block_size, const Run& run) {
    constexpr int tries = 16;
    Sites sites = sites_of(law);
    const Index n = sites.size();
    std::vector<std::pair<Index, Klein>> blocks;
    for (Index end = n; end > 0; end -= block_size) {
        const Index begin = std::max<Index>(end - block_size, 0);
        Columns r(Rows<const double>{law.factor[begin], end - begin, n});
        triangularize(r, end - begin);
        blocks.emplace_back(begin, Klein(r, end - begin, law.sigma));
    }
    std::vector<Doubles> centres(n);
    std::vector<Doubles> step(n);
    return advance(run, sites.x.data(), nothing, [&](Streams& streams) {
        Doubles moved{};
        for (const auto& [begin, klein] : blocks) {
            // The step from the current point is drawn, around R^-T times the gradient.
            for (Index i = 0; i < klein.size(); ++i) {
                Doubles slope =
                    sites.diagonal(begin + i) * (sites.centre(begin + i) - sites.x[begin + i]);
                for (Index j = 0; j < i; ++j)
                    slope -= klein.mu(j)[i] * klein.diagonal(j) * klein.diagonal(j) * centres[j];
                centres[i] = slope / (klein.diagonal(i) * klein.diagonal(i));
            }
            Doubles done{};
            for (int attempt = 0; attempt < tries && any_less(done, splat<Doubles>(1)); ++attempt) {
                const Doubles needed = streams.threshold() + 2 * done;
                const auto accepted =
                    needed < exp(klein.pass(centres.data(), streams, step.data(), needed));
                for (Index i = 0; i < klein.size(); ++i)
                    sites.x[begin + i] += accepted ? step[i] : Doubles{};
                done += share(accepted);
            }
            moved += done;
        }
        return moved / static_cast<double>(blocks.size());
    });
}

double metropolis_chains(const Law& law, const Run& run) {
    Sites sites = sites_of(law);
    // The classic scale for one dimension. A step of 0 becomes +-1, so that none is wasted.
    const auto steps = conditional_laws(law, 2.4 * law.sigma);
    const double scale = -0.5 / (law.sigma * law.sigma);
    return advance(run, sites.x.data(), nothing, [&](Streams& streams) {
        Doubles moved{};
        for (Index i = sites.size() - 1; i >= 0; --i) {
            const Doubles step = steps[i].draw(Doubles{}, streams).value;
            const Doubles unit = streams.uniform() < 0.5 ? splat<Doubles>(1) : splat<Doubles>(-1);
            const Doubles value = sites.x[i] + (step == 0 ? unit : step);
            const auto accepted =
                streams.threshold() < exp(scale * sites.change(i, sites.centre(i), value));
            sites.x[i] = accepted ? value : sites.x[i];
            moved += share(accepted, sites.size());
        }
        return moved;
    });
}

double klein_chains(const Law& law, const Run& run) {
    const Index n = law.factor.rows;
    const Klein klein(Columns(law.factor), n, law.sigma);
    std::vector<Doubles> centres(n);
    std::vector<Doubles> state(n);
    std::vector<Doubles> proposal(n);
    for (Index i = 0; i < n; ++i) centres[i] = splat<Doubles>(law.centre[i] / klein.diagonal(i));
    Doubles log_weight{};
    const auto begin = [&](Streams& streams) {
        log_weight = klein.pass<Klein::Fixed::kAll>(centres.data(), streams, state.data(),
                                                    splat<Doubles>(-1));
    };
    return advance(run, state.data(), begin, [&](Streams& streams) {
        const Doubles needed = streams.threshold();
        const Doubles proposed =
            klein.pass(centres.data(), streams, proposal.data(), needed, log_weight);
        const auto accepted = needed < exp(proposed - log_weight);
        log_weight = accepted ? proposed : log_weight;
        for (Index i = 0; i < n; ++i) state[i] = accepted ? proposal[i] : state[i];
        return share(accepted);
    });
}

double tempered_chains(const Law& law, Span<const double> sigmas, const Run& run) {
    Sites sites = sites_of(law);
    const Index n = sites.size();
    const Index rungs = std::ssize(sigmas);
    std::vector<std::vector<IntegerGaussian>> laws;
    for (const double sigma : sigmas) laws.push_back(conditional_laws(law, sigma));
    std::vector<Doubles> state(rungs * n);
    std::vector<Doubles> energy(rungs);
    const auto begin = [&](Streams&) {
        for (Index k = 0; k < rungs; ++k) {
            std::ranges::fill(sites.x, Doubles{});
            sites.energy = Doubles{};
            for (Index i = 0; i < n; ++i) sites.move(i, sites.centre(i), state[k * n + i]);
            energy[k] = sites.energy;
        }
    };
    return advance(run, state.data(), begin, [&](Streams& streams) {
        for (Index k = 0; k < rungs; ++k) {
            std::copy_n(&state[k * n], n, sites.x.begin());
            sites.energy = energy[k];
            for (Index i = n - 1; i >= 0; --i) {
                const Doubles centre = sites.centre(i);
                sites.move(i, centre, laws[k][i].draw(centre, streams).value);
            }
            std::copy_n(sites.x.begin(), n, &state[k * n]);
            energy[k] = sites.energy;
        }
        // From the hottest down, so that a good point can descend the whole ladder in one move.
        Doubles exchanged{};
        for (Index k = rungs - 2; k >= 0; --k) {
            const double gap =
                0.5 / (sigmas[k] * sigmas[k]) - 0.5 / (sigmas[k + 1] * sigmas[k + 1]);
            const auto accepted = streams.threshold() < exp(gap * (energy[k] - energy[k + 1]));
            exchange_where(accepted, energy[k], energy[k + 1]);
            for (Index i = 0; i < n; ++i)
                exchange_where(accepted, state[k * n + i], state[(k + 1) * n + i]);
            exchanged += share(accepted, rungs - 1);
        }
        return exchanged;
    });
}

}  // namespace lg
