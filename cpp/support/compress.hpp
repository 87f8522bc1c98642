// Keeps the lanes that a bit mask selects, without a branch.
#pragma once

#include "support/simd.hpp"

namespace lg {

// For each mask of Width bits, the places of its set bits. A place is Parts consecutive numbers.
template <Index Width, Index Parts = 1>
inline constexpr auto kSetPlaces = [] {
    std::array<std::array<std::int32_t, Width * Parts>, (1U << Width)> table{};
    for (unsigned bits = 0; bits < table.size(); ++bits) {
        for (std::int32_t i = 0, count = 0; i < Width * Parts; ++i) {
            if ((bits >> (i / Parts) & 1U) != 0) table[bits][count++] = i;
        }
    }
    return table;
}();

// Appends first + i to `out` for each set bit i below Width, and returns the new end. May write up
// to Width entries past the old end.
template <Index Width>
LG_INLINE std::int32_t* append_set(unsigned bits, std::int32_t first, std::int32_t* out) {
#ifdef __AVX512F__
    const auto numbers = lane_numbers<Vec<std::int32_t, Width>>() + first;
    if constexpr (Width == 16) {
        _mm512_storeu_si512(out,
                            _mm512_maskz_compress_epi32(bits, std::bit_cast<__m512i>(numbers)));
    } else {
        _mm256_storeu_epi32(out,
                            _mm256_maskz_compress_epi32(bits, std::bit_cast<__m256i>(numbers)));
    }
#else
    store(out, load<std::int32_t, Width>(kSetPlaces<Width>[bits].data()) + first);
#endif
    return out + std::popcount(bits);
}

// Writes the lanes whose bits are set to the start of `out`. May overwrite a whole vector.
LG_INLINE void store_set(unsigned bits, Doubles value, double* out) {
#ifdef __AVX512F__
    store(out, _mm512_maskz_compress_pd(bits, value));
#elif defined(__AVX2__)
    const auto places = std::bit_cast<__m256i>(kSetPlaces<4, 2>[bits]);
    store(out,
          std::bit_cast<Doubles>(_mm256_permutevar8x32_ps(std::bit_cast<__m256>(value), places)));
#else
    out[0] = value[0];
    out[bits & 1U] = value[1];
#endif
}

}  // namespace lg
