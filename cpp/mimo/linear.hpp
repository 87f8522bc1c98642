// Zero-forcing and unbiased LMMSE equalisation.
#pragma once

#include "mimo/batch.hpp"

namespace lg {

// For each coordinate, an estimate of u and the variance of its error.
void equalize(const Batch& batch, bool mmse, Rows<double> estimate, Rows<double> variance);

}  // namespace lg
