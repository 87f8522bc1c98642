// The exponential and the logarithm in every lane.
#pragma once

#include <numbers>

#include "support/simd.hpp"

namespace lg {

// Good to a few units in the last place. The argument is clamped so that the result is a normal
// number: never 0, infinite or NaN.
template <Vector V>
LG_INLINE V exp(V x) {
    using T = Scalar<V>;
    constexpr bool single = sizeof(T) == 4;
    constexpr T limit = single ? 86 : 707;
    // ln 2 in two parts, the first short enough that its multiples are exact.
    // NOLINTNEXTLINE(modernize-use-std-numbers)
    constexpr T ln2_high = single ? 0x1.63p-1 : 0x1.62e42feep-1;
    constexpr T ln2_low = single ? -2.1219444005469057e-4 : 1.9082149292705877e-10;
    constexpr Index terms = single ? 8 : 14;
    constexpr auto taylor = [] {
        std::array<T, terms> inverse_factorials{1};
        for (Index k = 1; k < terms; ++k) {
            inverse_factorials[k] = inverse_factorials[k - 1] / static_cast<T>(k);
        }
        return inverse_factorials;
    }();

    x = clamp(x, -limit, limit);
    const V shifted = x * std::numbers::log2e_v<T> + kRounder<T>;
    const V power = shifted - kRounder<T>;
    const V r = (x - power * ln2_high) - power * ln2_low;
    // Even and odd terms apart, which halves the chain of dependent operations.
    const V r2 = r * r;
    V even = splat<V>(taylor[terms - 2]);
    V odd = splat<V>(taylor[terms - 1]);
    LG_UNROLL
    for (Index k = terms - 4; k >= 0; k -= 2) {
        even = even * r2 + taylor[k];
        odd = odd * r2 + taylor[k + 1];
    }
    using Bits = Vec<std::conditional_t<single, std::uint32_t, std::uint64_t>>;
    const Bits exponent = std::bit_cast<Bits>(shifted) << (std::numeric_limits<T>::digits - 1);
    return std::bit_cast<V>(std::bit_cast<Bits>(even + odd * r) + exponent);
}

// The natural logarithm of positive normal numbers, to 1e-7: for weights, not for exact laws.
template <Vector V>
LG_INLINE V rough_log(V x) {
    using T = Scalar<V>;
    constexpr int fraction_bits = std::numeric_limits<T>::digits - 1;
    const auto root_half = std::bit_cast<Mask<V>>(splat<V>(std::numbers::sqrt2 / 2));
    const auto power = (std::bit_cast<Mask<V>>(x) - root_half) >> fraction_bits;
    const V mantissa = std::bit_cast<V>(std::bit_cast<Mask<V>>(x) - (power << fraction_bits));
    const V s = (mantissa - 1) / (mantissa + 1);
    const V s2 = s * s;
    const V series = 2 + s2 * (T{2} / 3 + s2 * (T{2} / 5 + s2 * (T{2} / 7)));
    return __builtin_convertvector(power, V) * std::numbers::ln2_v<T> + s * series;
}

// exp(x) for x <= 0 to within 4%, in three instructions: the exponent field interpolated linearly.
template <Vector V>
LG_INLINE V rough_exp(V x) {
    using T = Scalar<V>;
    constexpr T unit = 1 / kEpsilon<T>;
    constexpr T bias = std::numeric_limits<T>::max_exponent - 1 - T{0.05};
    const V field = max(x, splat<V>(-80)) * (std::numbers::log2e_v<T> * unit) + bias * unit;
    return std::bit_cast<V>(__builtin_convertvector(field, Mask<V>));
}

}  // namespace lg
