"""How near the main kernels come to the CPU's arithmetic peak."""

import ctypes
import subprocess
import tempfile

import numpy as np
from inputs import link
from measure import race, report

import latgauss as lg

# Twelve independent chains of fused multiply-adds on the widest vectors.
_LOOP = """
typedef float V __attribute__((vector_size(__BIGGEST_ALIGNMENT__)));
extern "C" double spin(long rounds, float start) {
    V sums[12], factor = start - V{};
    for (int k = 0; k < 12; ++k) sums[k] = factor * float(k);
    for (long r = 0; r < rounds; ++r)
        for (V& sum : sums) sum = sum * factor + factor;
    for (const V& sum : sums) factor += sum;
    return factor[0] < 0 ? 0 : 2.0 * 12 * rounds * sizeof(V) / sizeof(float);
}
"""


def _single_peak() -> float:
    """Operations a second in floats, from a loop compiled for this machine."""
    with tempfile.TemporaryDirectory() as folder:
        library = f"{folder}/spin.so"
        flags = ["-O3", "-march=native", "-mprefer-vector-width=512", "-shared", "-fPIC"]
        subprocess.run(
            ["c++", *flags, "-xc++", "-", "-o", library], input=_LOOP, text=True, check=True
        )
        spin = ctypes.CDLL(library).spin
    spin.argtypes, spin.restype = [ctypes.c_long, ctypes.c_float], ctypes.c_double
    return spin(10**8, 0.5) / race(lambda: spin(10**8, 0.5))[0]


def peak() -> None:
    """useful floating-point operations a second, over the peak of one core (x86-64 only)"""
    single = _single_peak()
    double = single / 2
    print(f"  the peak is {single / 1e9:.0f} GFLOP/s in floats")
    for streams, count in ((16, 8192), (64, 256)):
        case = link(count, streams, streams, 13)
        few, many = race(*(lambda k=k, c=case: c.detect(f"ep:iterations={k}") for k in (4, 24)))
        # An iteration factors and inverts a matrix of order 2 Nt.
        report(
            f"EP iteration, {streams}x{streams}",
            20 * count * 2 / 3 * (2 * streams) ** 3 / (many - few) / single,
        )
    basis = np.random.default_rng(0).standard_normal((128, 128))
    report(
        "QR in Lattice, n = 128",
        4 / 3 * 128**3 / race(lambda: lg.Lattice(basis), rounds=50)[0] / double,
    )
    sampler = lg.Sampler(basis, 1.5 * lg.Lattice(basis).volume ** (1 / 128))
    # A draw is one triangular and two full products.
    report(
        "exact sampling, n = 128",
        50_000 * 5 * 128**2 / race(lambda: sampler.sample(size=50_000, threads=1))[0] / double,
    )
