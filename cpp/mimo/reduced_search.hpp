// A search in the LLL-reduced MMSE lattice, for channels too ill-conditioned for a beam.
//
// In the channel's own basis the first steps of a tree are then nearly blind. A reduced basis has
// no such steps, but the constellation is no box in it, so it is checked only at the leaves.
#pragma once

#include "mimo/search.hpp"

namespace lg {

// Enumerates ever larger pruned spheres for each of the ascending `items`, within `most_nodes`.
// Clears the doubt where a sphere has covered nearly every point that could beat the incumbent.
// Ignores priors.
void reduced_search(const Batch& batch, Span<const std::int64_t> items, Index most_nodes,
                    Incumbents best);

}  // namespace lg
