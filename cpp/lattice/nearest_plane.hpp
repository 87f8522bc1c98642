// Babai's nearest-plane algorithm, which is successive interference cancellation.
#pragma once

#include "lattice/columns.hpp"

namespace lg {

// Decides x[n-1], ..., x[0] against the triangular factor in the first n columns of `r`.
// `decide` turns a real coordinate into an allowed one. `target` (padded like a column) becomes
// the residual. Costs n^2 / 2.
template <class Decide>
void nearest_plane(const Columns& r, Index n, double* target, double* x, Decide decide) {
    for (Index k = n - 1; k >= 0; --k) {
        x[k] = decide(target[k] / r[k][k]);
        subtract_multiple(target, x[k], r[k], k + 1);
    }
}

// Babai's point for each target c, given as a row B^T c of `linear`, and its residual in the
// coordinates of R. Row j of `factor` is column j of R.
void babai(Rows<const double> factor, Rows<const double> linear, Rows<double> coefficients,
           Rows<double> residuals);

}  // namespace lg
