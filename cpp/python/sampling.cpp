// Bindings of the samplers' kernels.
#include "python/binding.hpp"
#include "sampling/independent.hpp"
#include "sampling/markov.hpp"
#include "sampling/normal.hpp"
#include "sampling/search_chains.hpp"

namespace nanobind::detail {

template <>
struct type_caster<lg::Law> : struct_caster<lg::Law, lg::Rows<const double>, lg::Rows<const double>,
                                            lg::Span<const double>, double> {};
template <>
struct type_caster<lg::Run>
    : struct_caster<lg::Run, lg::Index, lg::Key, lg::Index, lg::Rows<double>, lg::Rows<double>> {};

}  // namespace nanobind::detail

void lg::bind_sampling(nb::module_& module) {
    nb::class_<Klein>(module, "Klein")
        .def("__init__",
             [](Klein* self, Rows<const double> factor, double sigma) {
                 new (self) Klein(Columns(factor), factor.rows, sigma);
             })
        .def_prop_ro("least_log_weight", &Klein::least_log_weight);
    nb::class_<Partition>(module, "Partition")
        .def(nb::init<const Klein&, Span<const double>, double, bool>())
        .def("grow", &Partition::grow, nb::call_guard<KernelScope>())
        .def_prop_ro("log_bound", &Partition::log_bound)
        .def_prop_ro("log_listed", &Partition::log_listed);
    bind(module, "complex_normals", &complex_normals);
    bind(module, "draw_integers", &draw_integers);
    bind(module, "draw_weighted", &draw_weighted);
    bind(module, "draw_exact", &draw_exact);
    bind(module, "draw_around", &draw_around);
    bind(module, "gibbs_chains", &gibbs_chains);
    bind(module, "blocked_chains", &blocked_chains);
    bind(module, "metropolis_chains", &metropolis_chains);
    bind(module, "klein_chains", &klein_chains);
    bind(module, "tempered_chains", &tempered_chains);
    bind(module, "search_chains", &search_chains);
}
