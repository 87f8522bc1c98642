// What the Gaussian heuristic predicts of a search, from the diagonal of the triangular factor.
#pragma once

#include "support/arrays.hpp"

namespace lg {

// The squared radius within which one point is expected.
double expected_reach(Span<const double> diagonal);

// The logarithm of the nodes that an unpruned search has at each depth.
void log_expected_nodes(Span<const double> diagonal, double squared_radius, Span<double> out);

// The nodes of all depths together, for each sphere. A depth counts for at most e^200.
void expected_nodes(Span<const double> diagonal, Span<const double> squared_radii,
                    Span<double> out);

}  // namespace lg
