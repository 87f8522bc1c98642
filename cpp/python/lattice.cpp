// Bindings of the kernels that work on a lattice.
#include "lattice/combine.hpp"
#include "lattice/nearest_plane.hpp"
#include "lattice/qr.hpp"
#include "lattice/reduce.hpp"
#include "python/binding.hpp"
#include "sampling/integer_gaussian.hpp"
#include "sampling/lattice_chains.hpp"

void lg::bind_lattice(nb::module_& module) {
    bind(module, "factorize", &factorize);
    bind(module, "reduce", &reduce);
    bind(module, "babai", &babai);
    bind(module, "combine", &combine<double>);
    bind(module, "combine", &combine<std::int64_t>);
    bind(module, "combine_accurately", &combine_accurately);
    bind(module, "draw_integers", &draw_integers);
    bind(module, "run_chains", &run_chains);
    bind(module, "search_chains", &search_chains);
}
