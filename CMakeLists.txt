cmake_minimum_required(VERSION 3.20)
project(latgauss LANGUAGES CXX)

option(LATGAUSS_WERROR "Treat compiler warnings as errors" OFF)
option(LATGAUSS_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

function(add_extension name)
  nanobind_add_module(${name} NOMINSIZE NOSTRIP NB_SUPPRESS_WARNINGS ${ARGN})
  target_include_directories(${name} PRIVATE cpp)
  # -Wpsabi concerns passing wide vectors between libraries, which never happens here.
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow -Wno-psabi -fno-math-errno
                         $<$<BOOL:${LATGAUSS_WERROR}>:-Werror>)
  if(LATGAUSS_SANITIZE)
    set(checks -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all)
    target_compile_options(${name} PRIVATE ${checks} -O1 -g1 -D_GLIBCXX_ASSERTIONS)
    target_link_options(${name} PRIVATE ${checks})
  endif()
  install(TARGETS ${name} LIBRARY DESTINATION latgauss/_core)
endfunction()

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS cpp/*.cpp)
list(FILTER kernel_sources EXCLUDE REGEX "/cpu\\.cpp$")
set_source_files_properties(cpp/lattice/combine_accurately.cpp
                            PROPERTIES COMPILE_OPTIONS -ffp-contract=off SKIP_PRECOMPILE_HEADERS ON)

# One module for each instruction set. In a shared library the linker could hand a baseline caller
# the AVX-512 copy of an inline function.
function(add_kernels isa)
  add_extension(_${isa} ${kernel_sources})
  target_compile_definitions(_${isa} PRIVATE LG_MODULE=_${isa})
  target_compile_options(_${isa} PRIVATE -ffp-contract=fast ${ARGN})
  # Not <immintrin.h>: GCC 12 forgets the pragmas that support/simd.hpp puts around it.
  target_precompile_headers(_${isa} PRIVATE <algorithm> <array> <chrono> <cmath> <functional>
                            <memory> <numeric> <span> <vector>)
endfunction()

add_extension(_cpu cpp/python/cpu.cpp)
add_kernels(baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2 -mfma -mbmi -mbmi2 -mpopcnt)
  add_kernels(avx2 ${avx2})
  add_kernels(avx512 ${avx2} -mavx512f -mavx512dq -mavx512vl -mavx512bw)
  target_compile_definitions(_cpu PRIVATE LG_X86_BUILDS)
endif()
