// The extension module. The build compiles it once for each instruction set, as LG_MODULE.
#include <chrono>

#include "python/binding.hpp"
#include "support/checkpoint.hpp"

// Runs Python's signal handlers, and raises if the call that this thread works for has ended.
void lg::checkpoint() {
    using Clock = std::chrono::steady_clock;
    thread_local Clock::time_point next;
    const auto now = Clock::now();
    if (now < next) return;
    next = now + std::chrono::milliseconds(50);
    const nb::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    nb::module_::import_("latgauss._parallel").attr("checkpoint")();
}

// The extra step expands LG_MODULE before nanobind pastes it into names.
#define LG_DEFINE_MODULE(name) NB_MODULE(name, module)

LG_DEFINE_MODULE(LG_MODULE) {
    lg::bind_lattice(module);
    lg::bind_sampling(module);
    lg::bind_mimo(module);
}
