"""What the continuous Gaussian predicts, in any dimension. It holds once sigma is wide."""

import numpy as np
from numpy.typing import ArrayLike

from .._types import Floats
from ..lattice import Lattice, as_lattice
from ._spectrum import spectral_radius
from ._support import blocks


def _unit_factor(lattice: Lattice) -> Floats:
    """R for the basis with each vector scaled to length 1."""
    logs, mu = lattice._gram_schmidt
    with np.errstate(divide="ignore"):
        sizes = np.log(abs(mu)) + logs
    rows = np.sign(mu) * np.exp(sizes - sizes.max(axis=1, keepdims=True))
    return np.asarray(rows.T / np.linalg.norm(rows, axis=1))


def predicted_rate(lattice: Lattice | ArrayLike, *, split: int | None = None) -> float:
    """The spectral radius of the Gauss-Seidel iteration on the Gram matrix.

    >>> round(predicted_rate([[1, 0.5], [0, 1]]), 6)
    0.2
    """
    factor = _unit_factor(as_lattice(lattice))
    # Updating a block projects the error off that block's vectors.
    sweep = np.eye(len(factor))
    for block in blocks(len(factor), split):
        directions = np.linalg.qr(factor[:, block])[0]
        sweep -= directions @ (directions.T @ sweep)
    return spectral_radius(sweep)


def predicted_correlation(lattice: Lattice | ArrayLike) -> Floats:
    """The maximal correlation of each coordinate with all the others."""
    factor = _unit_factor(as_lattice(lattice))
    np.fill_diagonal(factor, np.maximum(np.diagonal(factor), 1e-150))
    with np.errstate(all="ignore"):
        inflation = np.nan_to_num((np.linalg.inv(factor) ** 2).sum(axis=1), nan=np.inf)
    return np.asarray(np.sqrt(np.maximum(1 - 1 / inflation, 0)))
