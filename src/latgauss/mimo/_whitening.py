"""Coloured noise, made white."""

import numpy as np

from .. import _checks
from .._errors import InputError
from .._types import Array
from ._batched import batched


class Whitener:
    """Multiplies channels and received vectors by the inverse Cholesky factor of `noise_cov`."""

    def __init__(self, noise_cov: object, receive: int, lead: tuple[int, ...]) -> None:
        array = _checks.numeric("noise_cov", noise_cov)
        if array.shape[-2:] != (receive, receive):
            raise InputError(
                f"noise_cov must have shape (..., {receive}, {receive}), got {array.shape}"
            )
        self.covariances = batched("noise_cov", array, 2, lead)
        self._shared = not any(self.covariances.varies(axis) for axis in range(len(lead)))

    def apply(
        self, leaders: slice | Array, channels: Array, received: Array
    ) -> tuple[Array, Array]:
        """For a block's channels, each followed by the same number of received vectors."""
        covariances = self.covariances[leaders][: 1 if self._shared else None]
        if not (usable := np.isfinite(covariances).all(axis=(1, 2))).all():
            raise self.covariances.refuse(leaders, int(usable.argmin()))
        diagonals = np.diagonal(covariances, axis1=1, axis2=2)
        grouped = received.reshape(len(channels), -1, received.shape[1])
        # What is not finite here is reported with its index by the caller.
        with np.errstate(all="ignore"):
            plain = (diagonals.real > 0).all() and not diagonals.imag.any()
            if plain and np.count_nonzero(covariances != 0) == diagonals.size:
                scale = 1 / np.sqrt(diagonals.real.astype(np.float64))
                channels, grouped = channels * scale[:, :, None], grouped * scale[:, None, :]
            else:
                inverse = np.linalg.inv(
                    _checks.cholesky("noise_cov", covariances.astype(np.complex128))
                )
                channels, grouped = inverse @ channels, grouped @ inverse.mT
        return channels, grouped.reshape(received.shape)
