// The lattice points nearest to a centre, by enumeration.
#pragma once

#include "lattice/enumerate.hpp"

namespace lg {

// A point must beat the worst that is kept by this share of its cost, so that ties end a search.
inline constexpr double kTie = 5e-10;

// Writes up to points.rows points with |R x - centre|^2 below `squared_radius`, nearest first, and
// their costs. Returns their number, and whether the scope was searched to its end in time.
std::pair<Index, bool> nearest_points(Rows<const double> factor, Span<const double> centre,
                                      double squared_radius, const Scope& scope, double seconds,
                                      Rows<double> points, Span<double> costs);

// For each chosen centre, looks for one point nearer than its entry of `costs`, and if there is one
// writes it and its cost. `complete` tells for each choice whether the scope was searched in time.
void improve_points(Rows<const double> factor, Rows<const double> centres,
                    Span<const std::int64_t> chosen, const Scope& scope, double seconds,
                    Rows<double> points, Span<double> costs, Span<bool> complete);

// As nearest_points, for the lattice that `enumerator` is set to.
std::pair<Index, bool> nearest_points_of(Enumerator& enumerator, const double* centre,
                                         double squared_radius, const Scope& scope, Pacer& pacer,
                                         Rows<double> points, Span<double> costs);

}  // namespace lg
