// Independent draws. Each call uses streams of its own key. Centres are in the coordinates of R.
#pragma once

#include "sampling/partition.hpp"

namespace lg {

// Proposals from a partition and their log weights. Either output may be empty. `open`, unless
// empty, gets whether each came from a cell of more than one point.
void draw_weighted(const Partition& partition, Key key, Rows<double> out, Span<double> log_weights,
                   Span<bool> open);

// Exact draws from a partition. Returns the number of proposals made.
Index draw_exact(const Partition& partition, Key key, Rows<double> out);

// Row r of `out` is drawn around centre (first + r) / each: exactly if `reject`, and otherwise by
// Klein's sampler alone. Returns the number of proposals made.
Index draw_around(const Klein& klein, Rows<const double> centres, Index first, Index each,
                  bool reject, Key key, Rows<double> out);

}  // namespace lg
