// Posterior marginals from a weighted list of points.
#pragma once

#include "mimo/beam.hpp"

namespace lg {

// The list of each of `items` is what a beam finds (nothing at width 0) and its row of `known`
// (unless that is empty). Each point adds its conditional laws, one coordinate at a time, so every
// level gets a positive probability. `marginals` is laid out like Batch::priors. `doubt` gets the
// log of the estimated posterior mass outside the list, over the mass inside.
void soften(const Batch& batch, Span<const std::int64_t> items, bool single,
            Propagation propagation, BeamShape shape, Rows<const Level> known,
            Rows<double> marginals, Span<double> doubt);

}  // namespace lg
