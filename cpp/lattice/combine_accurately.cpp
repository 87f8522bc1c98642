// Ogita, Rump and Oishi's compensated dot product. The build turns off fused multiply-add
// contraction for this file, because the error terms rely on each operation being rounded.
#include "lattice/combine.hpp"
#include "support/checkpoint.hpp"

namespace lg {
namespace {

// The leading 26 bits (Veltkamp).
template <class T>
LG_INLINE T upper_half(T value) {
    const T spread = value * (0x1p27 + 1);
    return spread - (spread - value);
}

}  // namespace

void combine_accurately(Rows<const double> coefficients, Rows<const double> vectors,
                        Rows<const double> offsets, Rows<double> out) {
    const Columns padded(vectors);
    Columns parts(out.cols, 2);
    double* total = parts[0];
    double* lost = parts[1];
    Pacer pacer;
    for (Index k = 0; k < out.rows; ++k) {
        std::copy_n(offsets[offsets.rows == 1 ? 0 : k], out.cols, total);
        std::fill_n(lost, out.cols, 0.0);
        for (Index j = 0; j < coefficients.cols; ++j) {
            const double a = coefficients[k][j];
            if (a == 0) continue;
            const double a_high = upper_half(a);
            const double a_low = a - a_high;
            for (Index i = 0; i < out.cols; i += kStep) {
                const Doubles b = load(padded[j] + i);
                const Doubles b_high = upper_half(b);
                const Doubles b_low = b - b_high;
                const Doubles product = a * b;
                const Doubles product_error =
                    ((a_high * b_high - product) + a_high * b_low + a_low * b_high) + a_low * b_low;
                const Doubles before = load(total + i);
                const Doubles sum = before + product;
                const Doubles taken = sum - before;
                const Doubles sum_error = (before - (sum - taken)) + (product - taken);
                store(total + i, sum);
                store(lost + i, load(lost + i) + (sum_error + product_error));
            }
        }
        for (Index i = 0; i < out.cols; ++i) out[k][i] = total[i] + lost[i];
        pacer.spend(coefficients.cols * out.cols);
    }
}

}  // namespace lg
