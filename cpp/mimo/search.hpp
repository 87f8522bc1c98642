// The stages of the search for hard decisions. Each improves the incumbents of `items`, working
// in floats if `single`.
#pragma once

#include "mimo/beam.hpp"

namespace lg {

// The best point known for each vector of a batch.
struct Incumbents {
    Rows<Level> levels;
    Span<double> energy;  // |t - B u|^2, or infinity while there is none
    Span<double> doubt;   // the log of the posterior mass left unseen, over the incumbent's
};

// One greedy path. Sets `certified` where it is proven to be the closest point. Ignores priors.
void dive(const Batch& batch, Span<const std::int64_t> items, bool single, Propagation propagation,
          Incumbents best, Span<bool> certified);

// A beam search.
void search(const Batch& batch, Span<const std::int64_t> items, bool single,
            Propagation propagation, BeamShape shape, Incumbents best);

}  // namespace lg
