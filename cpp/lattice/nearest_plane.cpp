#include "lattice/nearest_plane.hpp"

#include "support/checkpoint.hpp"

namespace lg {

void babai(Rows<const double> factor, Rows<const double> linear, Rows<double> coefficients,
           Rows<double> residuals) {
    const Index n = factor.rows;
    const Columns r(factor);
    Columns work(n, 1);
    double* target = work[0];
    Pacer pacer;
    for (Index item = 0; item < linear.rows; ++item) {
        std::fill_n(target, n, 0.0);
        for (Index k = 0; k < n; ++k)
            target[k] = (linear[item][k] - dot(r[k], target, k)) / r[k][k];
        nearest_plane(r, n, target, coefficients[item],
                      [](double real) { return std::rint(real); });
        std::copy_n(target, n, residuals[item]);
        pacer.spend(n * n / kStep);
    }
}

}  // namespace lg
