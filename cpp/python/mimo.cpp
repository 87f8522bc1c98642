// Bindings of the detectors' kernels. Python passes the small option structs as tuples.
#include "mimo/cancellation.hpp"
#include "mimo/chains.hpp"
#include "mimo/linear.hpp"
#include "mimo/reduced_search.hpp"
#include "mimo/search.hpp"
#include "mimo/soften.hpp"
#include "mimo/sphere.hpp"
#include "python/binding.hpp"

namespace nanobind::detail {

template <>
struct type_caster<lg::Cancellation> : struct_caster<lg::Cancellation, bool, bool, bool, double> {};
template <>
struct type_caster<lg::Propagation>
    : struct_caster<lg::Propagation, lg::Index, double, double, double> {};
template <>
struct type_caster<lg::BeamShape> : struct_caster<lg::BeamShape, lg::Index, double> {};
template <>
struct type_caster<lg::Incumbents>
    : struct_caster<lg::Incumbents, lg::Rows<lg::Level>, lg::Span<double>, lg::Span<double>> {};

}  // namespace nanobind::detail

namespace lg {
namespace {

// The Python object that owns a Batch keeps these arrays alive.
template <class T>
void make_batch(Batch* self, Rows<const T> channels, Rows<const T> received, Index levels,
                bool real_symbols, double spacing, Span<const double> gain,
                Span<const double> noise, Rows<const double> priors) {
    new (self) Batch{
        .channels = channels.data,
        .received = received.data,
        .single = sizeof(T) == 4,
        .receive = received.cols / 2,
        .transmit = channels.cols / received.cols,
        .count = received.rows,
        .sharing = received.rows / channels.rows,
        .levels = levels,
        .real_symbols = real_symbols,
        .gain = gain.data(),
        .spacing = spacing,
        .noise = noise.data(),
        .priors = priors,
    };
}

}  // namespace

void bind_mimo(nb::module_& module) {
    nb::class_<Batch>(module, "Batch")
        .def("__init__", &make_batch<float>)
        .def("__init__", &make_batch<double>);
    bind(module, "mean_squares", &mean_squares<float>);
    bind(module, "mean_squares", &mean_squares<double>);
    bind(module, "equalize", &equalize);
    bind(module, "cancel", &cancel);
    bind(module, "constellation_chains", &constellation_chains);
    bind(module, "dive", &dive);
    bind(module, "search", &search);
    bind(module, "reduced_search", &reduced_search);
    bind(module, "soften", &soften);
    bind(module, "sphere_decode", &sphere_decode);
}

}  // namespace lg
