// Views of the caller's arrays. Kernels trust their shapes: Python has checked them.
#pragma once

#include <cstddef>
#include <span>
#include <type_traits>

namespace lg {

using Index = std::ptrdiff_t;

template <class T>
using Span = std::span<T>;

// A row-major matrix with no gaps. Lattice vectors are always rows of one.
template <class T>
struct Rows {
    T* data = nullptr;
    Index rows = 0;
    Index cols = 0;

    T* operator[](Index row) const { return data + row * cols; }
    // NOLINTNEXTLINE(misc-explicit-constructor): adds const, as a pointer would
    operator Rows<const T>() const
        requires(!std::is_const_v<T>)
    {
        return {data, rows, cols};
    }
};

constexpr Index ceil_div(Index value, Index step) { return (value + step - 1) / step; }
constexpr Index round_up(Index value, Index step) { return ceil_div(value, step) * step; }

}  // namespace lg
