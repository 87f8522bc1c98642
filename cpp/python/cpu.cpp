// Tells which builds of the kernels this CPU can run. Compiled for the baseline alone.
#include <nanobind/nanobind.h>

// NOLINTNEXTLINE(performance-unnecessary-value-param): the macro declares the parameter
NB_MODULE(_cpu, module) {
    nanobind::list supported;
#ifdef LG_X86_BUILDS
    const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                      __builtin_cpu_supports("bmi") && __builtin_cpu_supports("bmi2");
    if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw")) {
        supported.append("avx512");
    }
    if (avx2) supported.append("avx2");
#endif
    supported.append("baseline");
    module.attr("supported") = nanobind::tuple(supported);
}
