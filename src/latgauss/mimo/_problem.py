"""From the caller's arrays to normalised blocks that the kernels take.

Nothing here copies a whole input: each block gathers, converts and checks its own part.
"""

import math
from typing import Any

import numpy as np

from .. import _checks, _core
from .._errors import InputError
from .._limits import MOST_ANTENNAS, MOST_STREAMS, require_at_most
from .._types import Array, Floats
from ._batched import Batched, batched
from ._block import Block
from ._constellation import Constellation
from ._llr import level_priors
from ._whitening import Whitener

# Vectors in a block: enough that Python's share of the time is small, few enough to share out.
_BLOCK_WORK = 1 << 22
_LANES = 16

# Mean powers outside 1 / this to this would overflow a double somewhere.
_MOST_POWER = 1e280
# Against channel entries of unit power. Past it, y holds no trace of the symbols.
_MOST_NOISE = 1e60


def _as_reals(array: Array, dtype: type[np.complexfloating[Any, Any]]) -> Array:
    rows = np.ascontiguousarray(array, dtype).reshape(len(array), -1)
    return rows.view(rows.real.dtype)


def _powers(rows: Array) -> Floats:
    """The mean power of the complex entries of each row."""
    squares = np.empty(len(rows))
    _core.mean_squares(rows, squares)
    return 2 * np.where(squares < 1e300, squares, np.inf)


def _check_shapes(y: Array, h: Array) -> None:
    if y.ndim < 1 or h.ndim < 2:
        raise InputError(
            f"y must be (..., Nr) and H (..., Nr, Nt), got y {y.shape} and H {h.shape}"
        )
    if 0 in h.shape[-2:]:
        raise InputError(f"H must have at least one antenna and one stream, got shape {h.shape}")
    require_at_most("the number of receive antennas", h.shape[-2], MOST_ANTENNAS)
    require_at_most("the number of streams", h.shape[-1], MOST_STREAMS)
    if y.shape[-1] != h.shape[-2]:
        hint = ""
        if y.shape[-1] == h.shape[-1]:
            hint = " H looks transposed: try H.swapaxes(-1, -2)."
        elif y.shape[-2:] == (h.shape[-2], 1):
            hint = " y looks like a column: try y[..., 0]."
        raise InputError(
            f"y (..., Nr) and H (..., Nr, Nt) disagree: y is {y.shape} and H is {h.shape}.{hint}"
        )


def _noise_variances(noise_var: object) -> Floats:
    variances = _checks.floats("noise_var", noise_var)
    if (variances < 0).any():
        index = _checks.first_index(variances < 0)
        raise InputError(
            f"{_checks.entry_name('noise_var', index)} is {variances[index]}; it must be at least 0"
        )
    return variances


class Problem:
    """A checked call of `detect`."""

    def __init__(
        self,
        y: object,
        h: object,
        noise_var: object,
        noise_cov: object,
        prior_llr: object,
        constellation: Constellation,
        key: int,
    ) -> None:
        received, channels = _checks.numeric("y", y), _checks.numeric("H", h)
        _check_shapes(received, channels)
        self.constellation, self.key = constellation, key
        self.receive, self.transmit = channels.shape[-2:]
        self.size: int = self.transmit * constellation._axes
        single = all(a.dtype in (np.complex64, np.float32) for a in (received, channels))
        self.dtype = np.complex64 if single else np.complex128
        try:
            self.lead = np.broadcast_shapes(received.shape[:-1], channels.shape[:-2])
        except ValueError:
            raise InputError(
                f"the leading axes of y {received.shape} and H {channels.shape} do not broadcast"
            ) from None
        self.count = math.prod(self.lead)
        self._received = batched("y", received, 1, self.lead)
        self._channels = batched("H", channels, 2, self.lead)
        if (noise_var is None) == (noise_cov is None):
            raise InputError("give exactly one of noise_var and noise_cov")
        self._whitener = None if noise_cov is None else Whitener(noise_cov, self.receive, self.lead)
        self._noise = batched(
            "noise_var", _noise_variances(1 if self._whitener else noise_var), 0, self.lead
        )
        self.priors = None if prior_llr is None else self._prior_llrs(prior_llr)

        # Vectors are taken in an order in which those that share a channel are neighbours.
        parts = [self._channels, *([self._whitener.covariances] if self._whitener else [])]
        shared = [
            axis for axis in range(len(self.lead)) if not any(part.varies(axis) for part in parts)
        ]
        self._axes = [axis for axis in range(len(self.lead)) if axis not in shared] + shared
        self._sharing = math.prod(self.lead[axis] for axis in shared)

    def _prior_llrs(self, prior_llr: object) -> Batched:
        llrs, shape = (
            _checks.numeric("prior_llr", prior_llr),
            (self.transmit, self.constellation.bits_per_symbol),
        )
        if llrs.shape[-2:] != shape or llrs.dtype.kind in "cO":
            raise InputError(
                f"prior_llr must be real, of shape (..., {shape[0]}, {shape[1]}); got {llrs.shape}"
            )
        return batched("prior_llr", _checks.finite("prior_llr", llrs), 2, self.lead)

    def pieces(self) -> list[slice]:
        """Fixed ranges of vectors: either whole channels, or a part of one."""
        if not self.count:
            return []
        target = min(
            max(_BLOCK_WORK // (self.size * max(self.size, self.receive)), 2 * _LANES), 4096
        )
        # A multiple of four equal blocks, so that few threads finish together.
        blocks = 4 * math.ceil(self.count / (4 * target))
        target = _LANES * math.ceil(max(self.count / blocks, target / 16) / _LANES)
        if self._sharing * _LANES <= 4 * target:
            outer, step = (
                self.count,
                self._sharing * _LANES * max(target // (self._sharing * _LANES), 1),
            )
        elif self._sharing < target:
            outer, step = self.count, self._sharing * 8
        else:
            outer, step = self._sharing, target
        return [
            slice(base + start, base + min(start + step, outer))
            for base in range(0, self.count, outer)
            for start in range(0, outer, step)
        ]

    def _positions(self, piece: slice) -> slice | Array:
        moved = [axis for axis in self._axes if self.lead[axis] > 1]
        if moved == sorted(moved):
            return piece
        where = np.unravel_index(
            np.arange(piece.start, piece.stop), [self.lead[axis] for axis in self._axes]
        )
        return np.asarray(
            np.ravel_multi_index([where[i] for i in np.argsort(self._axes)], self.lead)
        )

    def block(self, piece: slice) -> Block:
        """Gather, check and normalise a range of vectors."""
        positions, sharing = self._positions(piece), min(self._sharing, piece.stop - piece.start)
        leaders = (
            slice(piece.start, piece.stop, sharing)
            if isinstance(positions, slice)
            else positions[::sharing]
        )
        channels, received, dtype = self._channels[leaders], self._received[positions], self.dtype
        if self._whitener:
            channels, received = self._whitener.apply(leaders, channels, received)
            dtype = np.complex128
        h, y = _as_reals(channels, dtype), _as_reals(received, dtype)

        power = _powers(h)
        if (unusual := ~((power > 1 / _MOST_POWER) & (power < _MOST_POWER))).any():
            if (wrong := unusual & h.any(axis=1)).any():
                raise self._channels.refuse(leaders, int(wrong.argmax()))
            power[unusual] = 1.0
        channel_gain = 1 / np.sqrt(power)
        gain = np.repeat(channel_gain / self.constellation._spacing, sharing)
        with np.errstate(over="ignore"):
            power = _powers(y) * gain * gain
            if (wrong := ~(power < _MOST_NOISE)).any():
                raise self._received.refuse(positions, int(wrong.argmax()))
            noise = np.minimum(self._noise[positions] / 2 * gain * gain, _MOST_NOISE)
        priors = (
            None
            if self.priors is None
            else level_priors(self.constellation, self.priors[positions])
        )
        return Block(
            self.constellation,
            self.lead,
            positions,
            self.key,
            piece.start,
            h,
            y,
            channel_gain,
            gain,
            power,
            noise,
            priors,
        )
