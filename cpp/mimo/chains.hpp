// The paper's Gibbs chain on the constellation (Sections V-C and VI), one problem in each lane.
#pragma once

#include "mimo/batch.hpp"
#include "support/random.hpp"

namespace lg {

// Runs `copies` chains from the `levels` of each of `items`, at width sigma[item], and replaces the
// levels by the best point visited. Streams are numbered from (first + item) * copies.
void constellation_chains(const Batch& batch, Span<const std::int64_t> items, bool single,
                          Span<const double> sigma, Index sweeps, Index copies, Key key,
                          Index first, Rows<Level> levels);

}  // namespace lg
