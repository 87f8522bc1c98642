"""The quality and speed of closest-vector decoding."""

import math

import numpy as np
from measure import report

import latgauss as lg


def floor() -> None:
    """the Gibbs decoder's distance over Babai's, by its floor on sigma (default: 1)"""
    rng = np.random.default_rng(0)
    for n in (8, 16, 32):
        ratios: dict[float, list[float]] = {factor: [] for factor in (0, 0.5, 1, 2, 4)}
        for _ in range(40):
            lattice = lg.Lattice(rng.standard_normal((n, n)))
            targets = rng.random((100, n)) @ lattice.basis.T
            start = lg.closest_vector(lattice, targets, method="babai").distance
            default = lattice.volume ** (1 / n) * math.sqrt(math.e / (math.pi * n))
            for factor, values in ratios.items():
                method = lg.decoding.Gibbs(floor=factor * default)
                values.append(
                    np.mean(
                        lg.closest_vector(lattice, targets, method=method, seed=1).distance / start
                    )
                )
        for factor, values in ratios.items():
            report(f"n = {n}, floor x {factor}", np.mean(values))
