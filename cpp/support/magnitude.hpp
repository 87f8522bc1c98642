// The largest absolute value in an array, or 0 if it is empty.
#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "support/arrays.hpp"

namespace lg {

// Bit patterns are in the order of the numbers, with NaN last, and compare in vector lanes.
inline double magnitude(Span<const double> values) {
    std::int64_t most = 0;
    for (const double value : values)
        most = std::max(most, std::bit_cast<std::int64_t>(std::abs(value)));
    return std::bit_cast<double>(most);
}

inline std::uint64_t magnitude(Span<const std::int64_t> values) {
    std::uint64_t most = 0;
    for (const std::int64_t value : values) {
        const auto bits = static_cast<std::uint64_t>(value);
        most = std::max(most, value < 0 ? -bits : bits);
    }
    return most;
}

}  // namespace lg
