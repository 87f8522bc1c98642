// One vector type for every instruction set. Intrinsics appear only in this folder.
#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <type_traits>
#include <utility>

#ifdef __SSE2__
// GCC 12 warns about the deliberately undefined registers inside its own header.
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wuninitialized"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#endif
#include <immintrin.h>
#pragma GCC diagnostic pop
#endif

#include "support/arrays.hpp"

#define LG_INLINE [[gnu::always_inline]] inline
#define LG_UNROLL _Pragma("GCC unroll 16")
#define LG_ROLLED _Pragma("GCC unroll 1")

namespace lg {

#ifdef __AVX512F__
inline constexpr Index kVectorBytes = 64;
#elif defined(__AVX2__)
inline constexpr Index kVectorBytes = 32;
#else
inline constexpr Index kVectorBytes = 16;
#endif

#if defined(__AVX512F__) || defined(__aarch64__)
inline constexpr Index kRegisters = 32;
#else
inline constexpr Index kRegisters = 16;
#endif

template <class T, Index Bytes>
struct VectorOf {
    using type [[gnu::vector_size(Bytes)]] = T;
};

template <class T>
inline constexpr Index kLanes = kVectorBytes / static_cast<Index>(sizeof(T));
template <class T, Index Count = kLanes<T>>
using Vec = VectorOf<T, Count* static_cast<Index>(sizeof(T))>::type;
template <class V>
using Scalar = std::remove_cvref_t<decltype(std::declval<V>()[0])>;
template <class V>
using Mask = decltype(V{} < V{});
template <class V>
concept Vector = requires(V v) { (v < v)[0]; };
template <class V>
inline constexpr Index kWidth = sizeof(V) / sizeof(Scalar<V>);

using Doubles = Vec<double>;

template <class T>
inline constexpr T kInfinity = std::numeric_limits<T>::infinity();
template <class T>
inline constexpr T kEpsilon = std::numeric_limits<T>::epsilon();

// Every lane set to `value`; a vector passes through.
template <Vector V, class T>
LG_INLINE V splat(T value) {
    if constexpr (Vector<T>) {
        return value;
    } else {
        return static_cast<Scalar<V>>(value) - V{};
    }
}

template <class T, Index Count = kLanes<T>>
LG_INLINE Vec<T, Count> load(const T* from) {
    Vec<T, Count> value;
    std::memcpy(&value, from, sizeof value);
    return value;
}

template <Vector V>
LG_INLINE void store(Scalar<V>* to, V value) {
    std::memcpy(to, &value, sizeof value);
}

// 0, 1, 2, ...
template <Vector V>
LG_INLINE V lane_numbers() {
    return []<std::size_t... I>(std::index_sequence<I...>) {
        return V{static_cast<Scalar<V>>(I)...};
    }(std::make_index_sequence<kWidth<V>>{});
}

// Picks the float or double form of an x86 intrinsic at the native width.
#ifdef __AVX512F__
#define LG_X86(name, suffix) _mm512_##name##_##suffix
#elif defined(__AVX2__)
#define LG_X86(name, suffix) _mm256_##name##_##suffix
#elif defined(__SSE2__)
#define LG_X86(name, suffix) _mm_##name##_##suffix
#endif
#define LG_RETURN_X86(V, name, ...)           \
    if constexpr (sizeof(Scalar<V>) == 4) {   \
        return LG_X86(name, ps)(__VA_ARGS__); \
    } else {                                  \
        return LG_X86(name, pd)(__VA_ARGS__); \
    }

// min and max return `b` where either is NaN, so a NaN in `a` is cleaned away.
template <Vector V>
LG_INLINE V min(V a, V b) {
#ifdef LG_X86
    LG_RETURN_X86(V, min, a, b)
#else
    return a < b ? a : b;
#endif
}

template <Vector V>
LG_INLINE V max(V a, V b) {
#ifdef LG_X86
    LG_RETURN_X86(V, max, a, b)
#else
    return a > b ? a : b;
#endif
}

template <Vector V>
LG_INLINE V sqrt(V value) {
#ifdef LG_X86
    LG_RETURN_X86(V, sqrt, value)
#else
    for (Index lane = 0; lane < kWidth<V>; ++lane) value[lane] = std::sqrt(value[lane]);
    return value;
#endif
}

template <Vector V, class Low, class High>
LG_INLINE V clamp(V value, Low low, High high) {
    return min(max(value, splat<V>(low)), splat<V>(high));
}

template <Vector V>
LG_INLINE V abs(V value) {
    return std::bit_cast<V>(std::bit_cast<Mask<V>>(value) & ~std::bit_cast<Mask<V>>(-V{}));
}

template <Vector V>
LG_INLINE void exchange_where(Mask<V> where, V& a, V& b) {
    const V first = a;
    const V second = b;
    a = where ? second : first;
    b = where ? first : second;
}

// Adding this leaves no fraction bits in a number below a quarter of 1 / epsilon.
template <class T>
inline constexpr T kRounder = T{1.5} / kEpsilon<T>;

// Nearest integer, ties to even. Needs |value| < 2^51 (2^22 for floats).
template <Vector V>
LG_INLINE V round(V value) {
    return (value + kRounder<Scalar<V>>)-kRounder<Scalar<V>>;
}

template <Vector V>
LG_INLINE V floor(V value) {
    const V nearest = round(value);
    return nearest > value ? nearest - 1 : nearest;
}

// Bit i is set where a[i] < b[i].
template <Vector V>
LG_INLINE unsigned less_bits(V a, V b) {
#ifdef __AVX512F__
    if constexpr (sizeof(Scalar<V>) == 4) {
        return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
    } else {
        return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ);
    }
#elif defined(LG_X86)
    LG_RETURN_X86(V, movemask, std::bit_cast<V>(a < b))
#else
    unsigned bits = 0;
    for (Index lane = 0; lane < kWidth<V>; ++lane) bits |= unsigned{a[lane] < b[lane]} << lane;
    return bits;
#endif
}

template <Vector V>
LG_INLINE bool any_less(V a, V b) {
    return less_bits(a, b) != 0;
}

// Every lane becomes `combine` over all lanes.
template <Vector V, class Combine, Index Step = kWidth<V> / 2>
LG_INLINE V across(V value, Combine combine) {
    const V partner = [value]<std::size_t... I>(std::index_sequence<I...>) {
        return __builtin_shufflevector(value, value, (I ^ Step)...);
    }(std::make_index_sequence<kWidth<V>>{});
    if constexpr (Step == 1) {
        return combine(value, partner);
    } else {
        return across<V, Combine, Step / 2>(combine(value, partner), combine);
    }
}

template <Vector V>
LG_INLINE Scalar<V> sum_of(V value) {
    return across(value, [](V a, V b) { return a + b; })[0];
}

template <Vector V>
LG_INLINE Scalar<V> min_of(V value) {
    return across(value, [](V a, V b) { return min(a, b); })[0];
}

template <Vector V>
LG_INLINE Scalar<V> max_of(V value) {
    return across(value, [](V a, V b) { return max(a, b); })[0];
}

}  // namespace lg
