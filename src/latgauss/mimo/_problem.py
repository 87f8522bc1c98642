"""From the caller's arrays to normalised blocks that the kernels take.

Nothing here copies a whole input: each block gathers, converts and checks its own part.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import _checks, _core
from .._errors import InputError
from .._types import Array, Floats
from ._batched import Batched
from ._constellation import Constellation

# Vectors in a block: enough that Python's share of the time is small, few enough to share out.
_BLOCK_WORK = 1 << 19
_LANES = 16

# Mean powers outside 1 / this to this would overflow a double somewhere.
_MOST_POWER = 1e280
# Against channel entries of unit power. Past it, y holds no trace of the symbols.
_MOST_NOISE = 1e60


@dataclass(frozen=True)
class Block:
    """Some vectors of a problem, in the kernels' model (see cpp/mimo/batch.hpp)."""

    problem: "Problem"
    positions: slice | Array  # in the flattened batch
    first: int  # the number of the first vector's random stream
    batch: _core.Batch
    gain: Floats  # from the units of y to the model's, for each vector
    noise: Floats
    arrays: tuple[Array, ...]  # what `batch` points to

    @property
    def count(self) -> int:
        return len(self.noise)

    @property
    def size(self) -> int:
        """The number of real coordinates."""
        return self.problem.size


def _as_reals(array: Array, dtype: type[np.complexfloating[Any, Any]]) -> Array:
    rows = np.ascontiguousarray(array, dtype).reshape(len(array), -1)
    return rows.view(rows.real.dtype)


def _powers(rows: Array) -> Floats:
    """The mean power of the complex entries of each row."""
    squares = np.empty(len(rows))
    _core.mean_squares(rows, squares)
    return 2 * np.minimum(squares, 1e300)


def _check_shapes(y: Array, h: Array) -> None:
    if y.ndim < 1 or h.ndim < 2:
        raise InputError(
            f"y must be (..., Nr) and H (..., Nr, Nt), got y {y.shape} and H {h.shape}"
        )
    if 0 in h.shape[-2:]:
        raise InputError(f"H must have at least one antenna and one stream, got shape {h.shape}")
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
        self, y: object, h: object, noise_var: object, constellation: Constellation, key: int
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
        self._received = self.batched("y", received, 1)
        self._channels = self.batched("H", channels, 2)
        self._noise = self.batched("noise_var", _noise_variances(noise_var), 0)

        # Vectors are taken in an order in which those that share a channel are neighbours.
        shared = [axis for axis in range(len(self.lead)) if not self._channels.varies(axis)]
        self._axes = [axis for axis in range(len(self.lead)) if axis not in shared] + shared
        self._sharing = math.prod(self.lead[axis] for axis in shared)

    def batched(self, name: str, array: Array, core: int) -> Batched:
        """An argument with one item of `core` axes for each vector, or fewer that broadcast."""
        try:
            return Batched(name, array, core, self.lead)
        except ValueError:
            raise InputError(
                f"{name} has shape {array.shape}, which does not fit a batch of shape {self.lead}"
            ) from None

    def pieces(self) -> list[slice]:
        """Fixed ranges of vectors: either whole channels, or a part of one."""
        if not self.count:
            return []
        target = min(max(_BLOCK_WORK // (self.size * self.size), 2 * _LANES), 4096)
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
        h = _as_reals(self._channels[leaders], self.dtype)
        y = _as_reals(self._received[positions], self.dtype)

        power = _powers(h)
        if (unusual := ~((power > 1 / _MOST_POWER) & (power < _MOST_POWER))).any():
            if (wrong := unusual & h.any(axis=1)).any():
                raise self._channels.refuse(leaders, int(wrong.argmax()))
            power[unusual] = 1.0
        channel_gain = 1 / np.sqrt(power)
        gain = np.repeat(channel_gain / self.constellation._spacing, sharing)
        with np.errstate(over="ignore"):
            if (wrong := ~(_powers(y) * gain * gain < _MOST_NOISE)).any():
                raise self._received.refuse(positions, int(wrong.argmax()))
            noise = np.minimum(self._noise[positions] / 2 * gain * gain, _MOST_NOISE)
        symbols = self.constellation
        batch = _core.Batch(
            h, y, symbols._levels, symbols._axes == 1, symbols._spacing, channel_gain, noise
        )
        return Block(self, positions, piece.start, batch, gain, noise, (h, y, channel_gain))
