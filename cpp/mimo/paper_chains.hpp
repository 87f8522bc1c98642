// The paper's Gibbs chain on the constellation (Sections V-C and VI), one problem in each lane.
#pragma once

#include "mimo/batch.hpp"
#include "support/random.hpp"

namespace lg {

// Replaces the `levels` of each of `items` by the best point that its chain visits.
// Item i draws from the stream of first + i, at width sigma[i].
void paper_chains(const Batch& batch, Span<const std::int64_t> items, Span<const double> sigma,
                  Index sweeps, Key key, Index first, Rows<Level> levels);

}  // namespace lg
