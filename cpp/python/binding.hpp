// Lets a kernel be bound as it is: its array views come straight from NumPy arrays.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>

#include "support/simd.hpp"

namespace lg {

namespace nb = nanobind;

// Held while a kernel runs. Without the GIL; and where the CPU is slow on subnormal numbers, with
// such results flushed to zero. Kernels get data near unit scale, where they are negligible.
class KernelScope {
  public:
#ifdef __SSE2__
    KernelScope() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
    ~KernelScope() { _MM_SET_FLUSH_ZERO_MODE(saved_); }
    KernelScope(const KernelScope&) = delete;
    KernelScope& operator=(const KernelScope&) = delete;

  private:
    unsigned saved_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
    nb::gil_scoped_release release_;
};

template <class Kernel>
void bind(nb::module_& module, const char* name, Kernel&& kernel) {
    module.def(name, std::forward<Kernel>(kernel), nb::call_guard<KernelScope>());
}

void bind_lattice(nb::module_& module);
void bind_sampling(nb::module_& module);
void bind_mimo(nb::module_& module);

}  // namespace lg

namespace nanobind::detail {

// Never converts: a silent copy of an output array would lose the result.
template <class View, class T, std::size_t Dimensions>
struct view_caster {
    using Array = ndarray<T, ndim<Dimensions>, c_contig, device::cpu>;
    NB_TYPE_CASTER(View, make_caster<Array>::Name)

    bool from_python(handle source, std::uint32_t /*flags*/, cleanup_list* cleanup) noexcept {
        if (!owner.from_python(source, 0, cleanup)) return false;
        const Array& array = owner.value;
        if constexpr (Dimensions == 1) {
            value = View(array.data(), array.shape(0));
        } else {
            value = {array.data(), static_cast<lg::Index>(array.shape(0)),
                     static_cast<lg::Index>(array.shape(1))};
        }
        return true;
    }

    make_caster<Array> owner;
};

// A plain struct from a tuple of its fields.
template <class Struct, class... Fields>
struct struct_caster {
    using Tuple = std::tuple<Fields...>;
    NB_TYPE_CASTER(Struct, make_caster<Tuple>::Name)

    bool from_python(handle source, std::uint32_t flags, cleanup_list* cleanup) noexcept {
        if (!fields.from_python(source, flags, cleanup)) return false;
        value = std::apply([](auto... each) { return Struct{each...}; }, fields.operator Tuple());
        return true;
    }

    make_caster<Tuple> fields;
};

template <class T>
struct type_caster<lg::Rows<T>> : view_caster<lg::Rows<T>, T, 2> {};
template <class T>
struct type_caster<std::span<T>> : view_caster<std::span<T>, T, 1> {};

}  // namespace nanobind::detail
