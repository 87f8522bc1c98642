// Bindings of the kernels that work on a lattice.
#include "lattice/bkz.hpp"
#include "lattice/combine.hpp"
#include "lattice/integer_least_squares.hpp"
#include "lattice/nearest_plane.hpp"
#include "lattice/nearest_points.hpp"
#include "lattice/qr.hpp"
#include "lattice/reduce.hpp"
#include "python/binding.hpp"
#include "support/magnitude.hpp"

namespace nanobind::detail {

template <>
struct type_caster<lg::Scope>
    : struct_caster<lg::Scope, lg::Span<const double>, bool, lg::Index, lg::Index, lg::Index,
                    lg::Index, lg::Rows<const double>> {};

}  // namespace nanobind::detail

void lg::bind_lattice(nb::module_& module) {
    bind(module, "factorize", &factorize);
    bind(module, "reduce", &reduce);
    bind(module, "nearest_points", &nearest_points);
    bind(module, "improve_points", &improve_points);
    module.attr("TIE") = kTie;
    bind(module, "expected_reach", &expected_reach);
    bind(module, "log_expected_nodes", &log_expected_nodes);
    bind(module, "expected_nodes", &expected_nodes);
    // These keep the GIL, since most calls are on a few numbers.
    module.def("magnitude", nb::overload_cast<Span<const std::int64_t>>(&magnitude));
    module.def("magnitude", nb::overload_cast<Span<const double>>(&magnitude));
    bind(module, "linear_pruning", [](double headroom, Span<double> out) {
        std::ranges::copy(linear_pruning(std::ssize(out), headroom), out.begin());
    });
    bind(module, "bkz", &bkz);
    bind(module, "integer_least_squares", &integer_least_squares);
    bind(module, "babai", &babai);
    bind(module, "combine", &combine<double>);
    bind(module, "combine", &combine<std::int64_t>);
    bind(module, "combine_accurately", &combine_accurately);
}
