// Zero-forcing, unbiased LMMSE and expectation propagation.
#pragma once

#include "mimo/posterior.hpp"

namespace lg {

// For each coordinate of `items`, what the channel says of u without that coordinate's own prior:
// an estimate, and the variance of its error. They come from the last iteration, or with
// `closest` and no priors from the one whose decisions were closest to the received vector.
void equalize(const Batch& batch, Span<const std::int64_t> items, bool single, bool mmse,
              bool closest, Propagation propagation, Rows<double> estimate, Rows<double> variance);

}  // namespace lg
