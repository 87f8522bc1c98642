// Integer combinations of basis vectors: out[k] = offset + sum_j coefficients[k][j] vectors[j].
#pragma once

#include "lattice/columns.hpp"

namespace lg {

// In plain arithmetic, which is exact for integers while every partial sum is below 2^53.
// Out is double or std::int64_t. `offsets` has one row for all, or one for each.
template <class Out>
void combine(Rows<const double> coefficients, Rows<const double> vectors,
             Rows<const double> offsets, Rows<Out> out);

// As if in twice the precision and then rounded, so that cancellation costs nothing.
// Needs entries below 2^990.
void combine_accurately(Rows<const double> coefficients, Rows<const double> vectors,
                        Rows<const double> offsets, Rows<double> out);

}  // namespace lg
