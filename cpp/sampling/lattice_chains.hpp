// Gibbs chains on a lattice with Gram matrix G. Row c of `linear` is B^T times chain c's centre,
// and chain c uses the stream of item first + c.
#pragma once

#include "support/random.hpp"

namespace lg {

// Algorithm 2. Advances each row of `states` by `thin` sweeps for each row that it has in `out`,
// and records it there: row d * chains + c is draw d of chain c.
void run_chains(Rows<const double> gram, Rows<const double> linear, double sigma, Index thin,
                Key key, Index first, Rows<double> states, Rows<double> out);

// Section V. Replaces each row of `states` by the best point that its chain visits in time.
void search_chains(Rows<const double> gram, Rows<const double> linear, Span<const double> sigma,
                   Index sweeps, double seconds, Key key, Span<const std::int64_t> items,
                   Rows<double> states);

}  // namespace lg
