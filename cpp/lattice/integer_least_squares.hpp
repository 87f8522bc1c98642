// Integer least squares in one call, because a receiver's whole problem takes microseconds.
#pragma once

#include <cstdint>
#include <utility>

#include "support/arrays.hpp"

namespace lg {

// With Q^-1 = B^T B, reduces B and lists the integer vectors a nearest to the estimate in that
// norm.
//
// `frame` has 2 n + 2 rows: the reduced factor, the transform, and then z0 and t. Candidate
// round(estimate) + (z0 + z) transform has the squared norm |R z - t|^2.
//
// Returns the bootstrapped success rate, or -1 for bad input or lost precision, which leaves
// nothing set. Also returns whether the candidates were found within `most_nodes`.
std::pair<double, bool> integer_least_squares(Span<const double> estimate,
                                              Rows<const double> covariance, Index most_nodes,
                                              Rows<double> frame, Rows<std::int64_t> candidates,
                                              Span<double> norms);

}  // namespace lg
