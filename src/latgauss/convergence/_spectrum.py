"""The spectral radius of a contraction."""

import contextlib
import math

import numpy as np

from .._types import Floats

# Above this order LAPACK's call would be too long for Ctrl-C to act.
_DIRECT = 600
_SQUARINGS = 36


def spectral_radius(matrix: Floats) -> float:
    """The largest modulus of an eigenvalue, but at most 1."""
    from scipy.sparse.linalg import ArpackError, eigs

    if len(matrix) <= _DIRECT:
        return min(float(abs(np.linalg.eigvals(matrix)).max()), 1.0)
    with contextlib.suppress(ArpackError):
        start = np.cos(np.arange(len(matrix)))
        return min(
            float(abs(eigs(matrix, k=4, v0=start, maxiter=100, return_eigenvectors=False)).max()),
            1.0,
        )
    # Gelfand's formula, which no cluster of eigenvalues can stall.
    log_radius = 0.0
    for step in range(_SQUARINGS):
        if not (norm := float(np.linalg.norm(matrix))):
            return 0.0
        log_radius += math.log(norm) / 2**step
        matrix = np.vstack([rows @ matrix for rows in np.array_split(matrix, 8)]) / norm**2
    return min(math.exp(log_radius), 1.0)
