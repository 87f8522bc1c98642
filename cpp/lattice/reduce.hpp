// LLL reduction of a basis, checked against the basis itself.
#pragma once

#include "lattice/columns.hpp"

namespace lg {

// Reduces `basis` and writes reduced = transform * basis. `factor` holds the basis's
// factorisation (see factorize) and becomes that of `reduced`. The result is accepted only when a
// fresh factorisation shows it reduced. Returns false where double precision does not suffice.
// `integral` says that all entries are integers below 2^53; the result is then exact.
bool reduce(Rows<const double> basis, bool integral, double delta, Rows<double> reduced,
            Rows<double> transform, Rows<double> factor);

}  // namespace lg
