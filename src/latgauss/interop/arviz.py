"""Export of draws to ArviZ. Needs the extra `arviz`."""

from typing import Any

import numpy as np

from .._errors import InputError
from ..sampling import Draws

try:
    from arviz_base import from_dict
except ImportError as error:
    raise ImportError(
        "this export needs arviz-base: install latgauss with the extra 'arviz'"
    ) from error

__all__ = ["to_arviz"]


def to_arviz(draws: Draws) -> Any:
    """A DataTree whose posterior holds `points` and `coefficients` by chain and draw.

    Chains are cut to equal length. A batch of centres follows the chain and draw dimensions.
    """
    chains, posterior = draws.chains, {}
    length = draws.points.shape[-2] // chains
    if not length:
        raise InputError(f"the export needs a draw from each of the {chains} chains")
    for name in ("points", "coefficients"):
        rows = np.moveaxis(getattr(draws, name), -2, 0)[: length * chains]
        posterior[name] = rows.reshape(length, chains, *rows.shape[1:]).swapaxes(0, 1)
    return from_dict({"posterior": posterior})
