"""How near the main kernels come to the CPU's arithmetic peak."""

import numpy as np
from inputs import link
from measure import race, report

import latgauss as lg


def _peak(dtype: type) -> float:
    """Operations a second in a large matrix product, which is as near the peak as code gets."""
    matrix = np.ones((2000, 2000), dtype)
    return 2 * 2000**3 / race(lambda: matrix @ matrix, rounds=3)[0]


def peak() -> None:
    """useful floating-point operations a second, over those of NumPy's matrix product"""
    single, double = _peak(np.float32), _peak(np.float64)
    print(
        f"  the product runs at {single / 1e9:.0f} GFLOP/s in floats and {double / 1e9:.0f} in "
        "doubles"
    )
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
