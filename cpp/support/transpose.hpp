// Moves data between one row an item and one lane an item.
#pragma once

#include <algorithm>

#include "support/simd.hpp"

namespace lg {

// a[First], b[First], a[First + 1], b[First + 1], ...
template <std::size_t First, Vector V>
LG_INLINE V interleave(V a, V b) {
    return [a, b]<std::size_t... I>(std::index_sequence<I...>) {
        return __builtin_shufflevector(a, b, (First + I / 2 + (I % 2) * kWidth<V>)...);
    }(std::make_index_sequence<kWidth<V>>{});
}

template <Vector V>
LG_INLINE void transpose(std::array<V, kWidth<V>>& square) {
    constexpr Index half = kWidth<V> / 2;
    constexpr Index stages = std::countr_zero(std::size_t{kWidth<V>});
    LG_UNROLL
    for (Index stage = 0; stage < stages; ++stage) {
        const auto before = square;
        LG_UNROLL
        for (Index i = 0; i < half; ++i) {
            square[2 * i] = interleave<0>(before[i], before[i + half]);
            square[2 * i + 1] = interleave<half>(before[i], before[i + half]);
        }
    }
}

// out[j][lane] = gain(lane) * row(lane)[j] for j < count. Scales first, then changes precision.
template <Vector V, class Row, class Gain>
void to_lanes(Row row, Gain gain, Index count, V* out) {
    constexpr Index width = kWidth<V>;
    using Source = std::remove_cvref_t<decltype(*row(0))>;
    using Wide = std::common_type_t<Source, Scalar<V>>;
    std::array<const Source*, width> from;
    std::array<Wide, width> factor;
    for (Index lane = 0; lane < width; ++lane) {
        from[lane] = row(lane);
        factor[lane] = static_cast<Wide>(gain(lane));
    }
    Index j = 0;
    for (; j + width <= count; j += width) {
        std::array<V, width> square;
        LG_UNROLL
        for (Index lane = 0; lane < width; ++lane) {
            Vec<Source, width> raw;
            std::memcpy(&raw, from[lane] + j, sizeof raw);
            square[lane] = __builtin_convertvector(
                __builtin_convertvector(raw, Vec<Wide, width>) * factor[lane], V);
        }
        transpose(square);
        LG_UNROLL
        for (Index i = 0; i < width; ++i) out[j + i] = square[i];
    }
    for (; j < count; ++j) {
        for (Index lane = 0; lane < width; ++lane) {
            out[j][lane] = static_cast<Scalar<V>>(from[lane][j] * factor[lane]);
        }
    }
}

template <Vector V, class Row>
void to_lanes(Row row, Index count, V* out) {
    to_lanes(row, [](Index) { return 1; }, count, out);
}

// row(lane)[j] = column(j)[lane] for j < count and lane < used.
template <class Column, class Row>
void from_lanes(Column column, Index count, Index used, Row row) {
    using V = std::remove_cvref_t<decltype(column(0))>;
    constexpr Index width = kWidth<V>;
    Index j = 0;
    for (; j + width <= count; j += width) {
        std::array<V, width> square;
        LG_UNROLL
        for (Index i = 0; i < width; ++i) square[i] = column(j + i);
        transpose(square);
        LG_UNROLL
        for (Index lane = 0; lane < width; ++lane) {
            if (lane < used) store(row(lane) + j, square[lane]);
        }
    }
    for (; j < count; ++j) {
        const V value = column(j);
        for (Index lane = 0; lane < used; ++lane) row(lane)[j] = value[lane];
    }
}

// The vector whose lanes are value(0), value(1), ...
template <Vector V, class Value>
LG_INLINE V gather(Value value) {
    V result{};
    for (Index lane = 0; lane < kWidth<V>; ++lane)
        result[lane] = static_cast<Scalar<V>>(value(lane));
    return result;
}

}  // namespace lg
