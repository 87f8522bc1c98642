// Householder QR for the small matrices on which LAPACK's call overhead would dominate.
#pragma once

#include "lattice/columns.hpp"

namespace lg {

// Replaces `a` by Q^T a, where Q makes the first n columns upper triangular. Later columns ride
// along. With `order`, the shortest remaining column goes next (sorted QR), and order[j] tells
// where column j came from. Needs n <= rows. Costs 2 rows n^2.
void triangularize(Columns& a, Index n, Index* order = nullptr);

// Sorted QR of the first u.count() columns of `a`; `u` becomes the permutation. Before LLL this
// saves most swaps: on Gaussian bases of dimension 128 they take 8 microseconds instead of 310.
void sort_columns(Columns& a, Columns& u);

// Row j of `factor` becomes column j of the basis's R. Returns the least |r_jj| / |b_j|, which is
// 0 for dependent vectors and 1 for orthogonal ones.
double factorize(Rows<const double> basis, Rows<double> factor);

}  // namespace lg
