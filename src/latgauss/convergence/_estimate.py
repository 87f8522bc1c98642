"""The rate, estimated from draws."""

import numpy as np

from .._errors import InputError
from ..sampling import Draws
from ._spectrum import spectral_radius


def estimated_rate(draws: Draws) -> float:
    """The slowest decay of any linear function of the coefficients, for one move of the chain.

    It is the spectral radius of the regression of each draw on the one before. Use `thin=1` and
    many draws: noise alone gives about `sqrt(n / size)`. Chains that never move give 1.
    """
    if not isinstance(draws, Draws) or draws.coefficients.ndim != 2:
        raise InputError("draws must be what sample returns for one centre")
    size, n = draws.coefficients.shape
    if size < draws.chains + 10 * n:
        raise InputError(f"the estimate needs at least {draws.chains + 10 * n} draws, got {size}")
    values = (draws.coefficients - draws.coefficients[0]).astype(np.float64)
    values -= values.mean(axis=0)
    directions, lengths, _ = np.linalg.svd(values, full_matrices=False)
    white = directions[:, lengths > 1e-12 * lengths[0]]
    if not white.size:
        return 1.0
    regression = np.linalg.lstsq(white[: -draws.chains], white[draws.chains :])[0]
    return float(spectral_radius(regression) ** (1 / draws.thin))
