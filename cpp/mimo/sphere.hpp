// The exact sphere decoder.
#pragma once

#include "mimo/batch.hpp"

namespace lg {

// For each of the ascending `items`, looks within `most_nodes` for a point more probable than its
// `levels`, and replaces them. Sets `complete` where the whole sphere was searched.
void sphere_decode(const Batch& batch, Span<const std::int64_t> items, Index most_nodes,
                   Rows<Level> levels, Span<bool> complete);

}  // namespace lg
