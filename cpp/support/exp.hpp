// The exponential in every lane, to a few units in the last place.
#pragma once

#include <numbers>

#include "support/simd.hpp"

namespace lg {

// The argument is clamped so that the result is a normal number: never 0, infinite or NaN.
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

}  // namespace lg
