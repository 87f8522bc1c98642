// The state of single-site chains, one chain in each lane.
#pragma once

#include <vector>

#include "support/checkpoint.hpp"
#include "support/simd.hpp"

namespace lg {

// Added to a diagonal entry of G, this keeps a zero column's law flat instead of undefined.
template <class T>
inline constexpr T kLeastEnergy = sizeof(T) == 4 ? 1e-20 : 1e-200;

// Chains on the energy x^T G x - 2 b^T x + constant. Entry is a scalar where all lanes share G, and
// V where each has its own. A site costs n operations, so a sweep costs n^2.
template <Vector V, class Entry>
class Chains {
  public:
    // gram(i, j) gives an entry of G.
    template <class Gram>
    void set_gram(Index n, Gram gram) {
        n_ = n;
        padded_ = round_up(n, kSums);
        coupling_.assign(n * padded_, Entry{});
        diagonal_.resize(n);
        offset_.resize(n);
        x.assign(padded_, V{});
        for (Index i = 0; i < n; ++i) {
            diagonal_[i] = gram(i, i);
            const Entry scale = -1 / diagonal_[i];
            for (Index j = 0; j < n; ++j) {
                if (j != i) coupling_[i * padded_ + j] = gram(i, j) * scale;
            }
        }
    }

    void set_linear_term(Index i, V b) { offset_[i] = b / diagonal_[i]; }

    [[nodiscard]] Index size() const { return n_; }
    [[nodiscard]] Entry diagonal(Index i) const { return diagonal_[i]; }

    // Where the energy is least along coordinate i: the centre of its conditional law.
    [[nodiscard]] LG_INLINE V centre(Index i) const {
        const Entry* row = &coupling_[i * padded_];
        std::array<V, kSums> sum{offset_[i]};
        for (Index j = 0; j < padded_; j += kSums) {
            LG_UNROLL
            for (Index s = 0; s < kSums; ++s) sum[s] += row[j + s] * x[j + s];
        }
        return (sum[0] + sum[1]) + (sum[2] + sum[3]);
    }

    // The change in energy if x[i] became `value`.
    [[nodiscard]] LG_INLINE V change(Index i, V centre, V value) const {
        return diagonal_[i] * (value - x[i]) * ((value - centre) + (x[i] - centre));
    }

    LG_INLINE void move(Index i, V centre, V value) {
        energy += change(i, centre, value);
        x[i] = value;
    }

    std::vector<V> x;
    V energy{};

  private:
    static constexpr Index kSums = 4;
    Index n_ = 0;
    Index padded_ = 0;
    std::vector<Entry> coupling_;  // -G_ij / G_ii, and 0 on the diagonal
    std::vector<Entry> diagonal_;
    std::vector<V> offset_;
};

// Runs systematic sweeps from coordinate n down to 1. Writes to `best` the point of least energy
// among the start and every point visited, within a sweep too, and returns its energy.
// draw(i, centre) samples coordinate i.
template <Vector V, class Entry, class Sampler>
V best_visited(Chains<V, Entry>& chains, Index sweeps, Sampler draw, Pacer& pacer,
               std::vector<V>& best) {
    const Index n = chains.size();
    best = chains.x;
    V least = chains.energy;
    for (Index sweep = 0; sweep < sweeps && !pacer.expired(); ++sweep) {
        for (Index i = n - 1; i >= 0; --i) {
            const V centre = chains.centre(i);
            chains.move(i, centre, draw(i, centre));
            if (any_less(chains.energy, least)) {
                const auto better = chains.energy < least;
                for (Index j = 0; j < n; ++j) best[j] = better ? chains.x[j] : best[j];
                least = min(chains.energy, least);
            }
        }
        pacer.spend(n * (n + 64));
    }
    return least;
}

}  // namespace lg
