"""Inputs that several benchmarks share."""

from dataclasses import dataclass

import numpy as np

import latgauss as lg


def rounded_gaussian_basis(rng: np.random.Generator, n: int) -> np.ndarray:
    return np.rint(rng.standard_normal((n, n)) * 2**16).astype(np.int64)


def complex_normal(rng: np.random.Generator, *shape: int) -> np.ndarray:
    parts = rng.standard_normal((*shape, 2), np.float32) * np.float32(0.5**0.5)
    return parts.view(np.complex64)[..., 0]


@dataclass
class Link:
    """A batch of transmissions in complex64, Sionna's default precision."""

    y: np.ndarray
    h: np.ndarray
    noise_var: float
    modulation: str
    bits: np.ndarray

    def detect(self, method: object, threads: int = 1, **options: object) -> lg.mimo.Detection:
        return lg.mimo.detect(
            self.y,
            self.h,
            self.noise_var,
            self.modulation,
            method=method,
            seed=1,
            threads=threads,
            **options,
        )

    def __getitem__(self, part: slice) -> "Link":
        return Link(self.y[part], self.h[part], self.noise_var, self.modulation, self.bits[part])


def link(
    count: int,
    receive: int,
    transmit: int,
    ebn0_db: float,
    modulation: str = "16qam",
    seed: int = 0,
    h: np.ndarray | None = None,
) -> Link:
    rng, constellation = np.random.default_rng(seed), lg.mimo.Constellation(modulation)
    h = complex_normal(rng, count, receive, transmit) if h is None else h.astype(np.complex64)
    bits = rng.integers(0, 2, (count, transmit, constellation.bits_per_symbol))
    noise_var = transmit / constellation.bits_per_symbol / 10 ** (ebn0_db / 10)
    y = (h @ constellation.map(bits).astype(np.complex64)[..., None])[..., 0]
    return Link(
        y + noise_var**0.5 * complex_normal(rng, count, receive), h, noise_var, modulation, bits
    )
