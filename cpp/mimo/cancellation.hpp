// Successive interference cancellation, and the paper's start-up test.
#pragma once

#include "mimo/batch.hpp"

namespace lg {

struct Cancellation {
    bool decide = true;    // false: `levels` already holds the points to be measured
    bool ordered = false;  // sorted QR
    bool mmse = false;
    double delta = 0;  // LLL's parameter, or 0 for no reduction
};

// Writes each item's SIC decision to `levels`. Unless they are empty, `distance` gets its distance
// from the target within the span of the channel, and `radius` the decoding radius, which is never
// that of a regularised basis. Where the distance is the smaller, all rounding has been allowed
// for.
void cancel(const Batch& batch, Cancellation how, Rows<Level> levels, Span<double> distance,
            Span<double> radius);

}  // namespace lg
