// Block Korkine-Zolotarev reduction of a triangular factor.
#pragma once

#include "support/arrays.hpp"

namespace lg {

// Makes up to `tours` passes, each putting a block's shortest vector first where it is shorter by
// `delta`, and writes the transform. With `pruned`, a block's search may miss that vector.
// Returns the number of insertions in the last whole tour (0 means reduced), or -1 if double
// precision failed, which leaves no transform.
Index bkz(Rows<const double> factor, Index block_size, double delta, Index tours, bool pruned,
          double seconds, Rows<double> transform);

}  // namespace lg
