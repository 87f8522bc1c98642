// Continuous Gaussians for simulations, where NumPy's would cost as much as the detector.
#pragma once

#include "support/random.hpp"

namespace lg {

// Pairs of floats that are complex Gaussians of unit variance, by the Box-Muller method. No modulus
// exceeds 5.13, which has a chance of 2^-38. A shorter output is a prefix of a longer one.
void complex_normals(Key key, Span<float> out);

}  // namespace lg
