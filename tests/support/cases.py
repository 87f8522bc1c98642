"""Random inputs, and the public data files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest
from hypothesis import strategies

import latgauss as lg

ROOT = Path(__file__).resolve().parents[2]
seeds = strategies.integers(0, 2**32 - 1)


def public_data(name):
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"the public data file {name} is not beside the checkout")
    return path


def unimodular(rng, n, steps):
    transform = np.eye(n, dtype=object)
    for _ in range(steps if n > 1 else 0):
        i, j = rng.choice(n, 2, replace=False)
        transform[:, i] += int(rng.choice([-2, -1, 1, 2])) * transform[:, j]
    return transform


def skewed(rng, basis, steps):
    return basis @ unimodular(rng, basis.shape[1], steps).astype(basis.dtype)


def complex_normal(rng, *shape):
    return (rng.standard_normal(shape) + 1j * rng.standard_normal(shape)) / np.sqrt(2)


def with_condition(rng, count, n, condition):
    """Channels of unit mean power whose singular values fall geometrically."""
    left, right = np.linalg.qr(complex_normal(rng, 2, count, n, n))[0]
    values = np.geomspace(1, 1 / condition, n)
    return (left * (values * n / np.linalg.norm(values))) @ right


@dataclass
class Link:
    y: np.ndarray
    h: np.ndarray
    noise_var: float
    constellation: object
    bits: np.ndarray
    symbols: np.ndarray

    def detect(self, method, **options):
        options.setdefault("seed", 1)
        return lg.mimo.detect(
            self.y, self.h, self.noise_var, self.constellation, method=method, **options
        )

    def ber(self, method, **options):
        return (self.detect(method, **options).bits != self.bits).mean()

    def squared_distances(self, symbols):
        return (abs(self.y - (self.h @ symbols.astype(complex)[..., None])[..., 0]) ** 2).sum(
            axis=-1
        )


def link(count, receive, transmit, ebn0_db, modulation="16qam", seed=0, h=None):
    rng, constellation = np.random.default_rng(seed), lg.mimo.Constellation(modulation)
    h = complex_normal(rng, count, receive, transmit) if h is None else h
    bits = rng.integers(0, 2, (count, transmit, constellation.bits_per_symbol))
    symbols = constellation.map(bits)
    noise_var = transmit / constellation.bits_per_symbol / 10 ** (ebn0_db / 10)
    y = (h @ symbols[..., None])[..., 0] + np.sqrt(noise_var) * complex_normal(rng, count, receive)
    return Link(y, h, noise_var, constellation, bits, symbols)


def gray_ber(modulation, noise_var):
    """Cho and Yoon's closed form for Gray QAM in Gaussian noise."""
    from scipy.special import erfc

    if modulation == "bpsk":
        return erfc(1 / np.sqrt(noise_var)) / 2
    bits = lg.mimo.Constellation(modulation).bits_per_symbol // 2
    levels, total = 2**bits, 0.0
    for k in range(1, bits + 1):
        i = np.arange(levels - levels // 2**k)
        ratio = i * 2 ** (k - 1) / levels
        weights = (-1.0) ** np.floor(ratio) * (2 ** (k - 1) - np.floor(ratio + 0.5))
        total += weights @ erfc((2 * i + 1) * np.sqrt(1.5 / (levels**2 - 1) / noise_var)) / levels
    return total / bits


def e8():
    """The even coordinate system: D8 and the vector of halves, as columns."""
    rows = np.eye(8) - np.eye(8, k=-1)
    rows[0, 0], rows[7] = 2, 0.5
    return rows.T


def leech():
    """Integer generators, as columns, of the Leech lattice times sqrt 8, from the Golay code."""
    cyclic = np.array(
        [np.roll([1, 0, 1, 0, 1, 1, 1, 0, 0, 0, 1, 1] + [0] * 11, k) for k in range(12)]
    )
    golay = np.column_stack([cyclic, cyclic.sum(axis=1) % 2])
    fours = 4 * (np.eye(24, dtype=int) + np.eye(24, dtype=int)[0])
    return np.vstack([2 * golay, fours, [[-3] + [1] * 23]]).T
