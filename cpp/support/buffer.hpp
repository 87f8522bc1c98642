// Memory that is not cleared, for work space of which most calls touch only a small part.
#pragma once

#include <memory>

#include "support/arrays.hpp"

namespace lg {

template <class T>
using Buffer = std::unique_ptr<T[]>;  // NOLINT(modernize-avoid-c-arrays)

template <class T>
Buffer<T> make_buffer(Index count) {
    return Buffer<T>(new T[count]);
}

}  // namespace lg
