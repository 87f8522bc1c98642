// Markov chains on a lattice Gaussian, one chain in each lane.
#pragma once

#include "sampling/klein.hpp"

namespace lg {

// The law with weights exp(-|R z - centre|^2 / (2 sigma^2)). `gram` is R^T R.
struct Law {
    Rows<const double> factor;
    Rows<const double> gram;
    Span<const double> centre;
    double sigma = 1;
};

// Each row of `states` is advanced by `thin` moves for each row that it has in `out`, and recorded
// there: row d * chains + c is draw d of chain c. Chain c uses the stream of item first + c.
struct Run {
    Index thin = 1;
    Key key = 0;
    Index first = 0;
    Rows<double> states;
    Rows<double> out;
};

// Each returns the share of its proposals that it accepted.

// A move is n single-site updates: from coordinate n down to 1 (Algorithm 2), or at random.
double gibbs_chains(const Law& law, bool random_scan, const Run& run);

// A move redraws consecutive blocks in turn, each from its conditional law by Klein's sampler with
// rejection. After a few failures a block stays as it is, which keeps the law, because the chance
// of that does not depend on the block's state.
double blocked_chains(const Law& law, Index block_size, const Run& run);

// A move is a sweep of symmetric Metropolis steps.
double metropolis_chains(const Law& law, const Run& run);

// A move is one independent Metropolis-Hastings step with Klein's proposal.
double klein_chains(const Law& law, const Run& run);

// A state is one point for each of `sigmas`, side by side, the first being the law's own. A move
// is a Gibbs sweep of each, and then exchanges between neighbours.
double tempered_chains(const Law& law, Span<const double> sigmas, const Run& run);

}  // namespace lg
