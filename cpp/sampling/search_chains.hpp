// The decoder's Gibbs chains (Section V), on a lattice with Gram matrix G.
#pragma once

#include "support/random.hpp"

namespace lg {

// Replaces each row of `states` by the best point that its chain visits in time. Row c of `linear`
// is B^T times chain c's target, and the chain uses the stream of items[c].
void search_chains(Rows<const double> gram, Rows<const double> linear, Span<const double> sigma,
                   Index sweeps, double seconds, Key key, Span<const std::int64_t> items,
                   Rows<double> states);

}  // namespace lg
