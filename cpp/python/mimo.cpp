// Bindings of the detectors' kernels.
#include "mimo/cancellation.hpp"
#include "mimo/linear.hpp"
#include "mimo/paper_chains.hpp"
#include "python/binding.hpp"

namespace lg {
namespace {

// The Python object that owns a Batch keeps these arrays alive.
template <class T>
void make_batch(Batch* self, Rows<const T> channels, Rows<const T> received, Index levels,
                bool real_symbols, double spacing, Span<const double> gain,
                Span<const double> noise) {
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
    bind(module, "paper_chains", &paper_chains);
    bind(module, "cancel",
         [](const Batch& batch, bool decide, bool ordered, bool mmse, double delta,
            Rows<Level> levels, Span<double> distance, Span<double> radius) {
             cancel(batch, {decide, ordered, mmse, delta}, levels, distance, radius);
         });
}

}  // namespace lg
