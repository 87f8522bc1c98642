"""Square constellations with the Gray labels of 3GPP TS 38.211."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._cached import cached_property
from .._errors import InputError
from .._types import Array

_BITS = {"bpsk": 1, "qpsk": 2, "16qam": 4, "64qam": 6, "256qam": 8, "1024qam": 10}
NAMES = {bits: name for name, bits in _BITS.items()}


@dataclass(frozen=True)
class Constellation:
    """Points of unit mean energy. Bits 0, 2, ... of a label set the real part, 1, 3, ... the other.

    BPSK is real: bit 0 is +1, as in Sionna's one-bit PAM.

    >>> qam = Constellation("16qam")
    >>> qam.demap(qam.map([[0, 1, 1, 0]]) + 0.1).tolist()
    [[0, 1, 1, 0]]
    """

    name: str

    def __post_init__(self) -> None:
        name = self.name.lower().replace("-", "") if isinstance(self.name, str) else self.name
        object.__setattr__(self, "name", _checks.choice("modulation", name, _BITS))

    @property
    def bits_per_symbol(self) -> int:
        """log2 of the number of points."""
        return _BITS[self.name]

    @cached_property
    def points(self) -> Array:
        """Point i has the binary digits of i as its label, most significant first."""
        level_of = np.argsort(self._level_bits @ (1 << np.arange(self._bits_per_axis)[::-1]))
        labels = self._labels.reshape(-1, self._bits_per_axis, self._axes)
        levels = level_of[(1 << np.arange(self._bits_per_axis)[::-1]) @ labels]
        amplitudes = (levels - (self._levels - 1) / 2) * self._spacing
        points: Array = amplitudes @ np.array([1, 1j])[: self._axes]
        points.flags.writeable = False
        return points

    def map(self, bits: ArrayLike) -> Array:
        """The symbols (...) for bits (..., bits_per_symbol)."""
        values = _checks.integers("bits", bits)
        if values.shape[-1:] != (self.bits_per_symbol,):
            raise InputError(
                f"bits must have shape (..., {self.bits_per_symbol}) for {self.name}, got "
                f"{values.shape}"
            )
        if (wrong := (values != 0) & (values != 1)).any():
            index = _checks.first_index(wrong)
            raise InputError(f"{_checks.entry_name('bits', index)} is {values[index]}, not 0 or 1")
        symbols: Array = self.points[values @ self._place_values]
        return symbols

    def demap(self, symbols: ArrayLike) -> Array:
        """The bits (..., bits_per_symbol) of the points nearest to `symbols`."""
        values = _checks.finite("symbols", _checks.numeric("symbols", symbols))
        bits: Array = self._labels[self._indices(self._nearest_levels(values[..., None]))]
        return bits[..., 0, :]

    # The detectors see each symbol as one or two axes of levels 0, 1, ..., `_spacing` apart.

    @property
    def _axes(self) -> int:
        return min(self.bits_per_symbol, 2)

    @property
    def _bits_per_axis(self) -> int:
        return self.bits_per_symbol // self._axes

    @property
    def _levels(self) -> int:
        return 1 << self._bits_per_axis

    @property
    def _spacing(self) -> float:
        return math.sqrt(12 / (self._axes * (self._levels**2 - 1)))

    @cached_property
    def _place_values(self) -> Array:
        return 1 << np.arange(self.bits_per_symbol)[::-1]

    @cached_property
    def _labels(self) -> Array:
        return _binary(np.arange(1 << self.bits_per_symbol), self.bits_per_symbol)

    @cached_property
    def _level_bits(self) -> Array:
        """The bits of each level. Bit 0 is the sign, and each later one folds the axis again."""
        amplitude = np.arange(1 - self._levels, self._levels, 2)
        bits = []
        for depth in range(self._bits_per_axis):
            bits.append(amplitude < 0)
            amplitude = (self._levels >> (depth + 1)) - abs(amplitude)
        return np.stack(bits, axis=1).astype(np.int8)

    @cached_property
    def _index_of_levels(self) -> Array:
        table = np.zeros(256 * self._levels, np.intp)
        table[self._codes(self._nearest_levels(self.points))] = np.arange(len(self.points))
        return table

    def _codes(self, levels: Array) -> Array:
        """A symbol's levels as one number."""
        return levels.view(np.uint16) if self._axes == 2 else levels

    def _indices(self, levels: Array) -> Array:
        """From levels (..., axes * Nt) to indices (..., Nt) into `points`."""
        return self._index_of_levels.take(self._codes(levels))

    def _nearest_levels(self, symbols: Array) -> Array:
        """From symbols (..., Nt) to levels (..., axes * Nt)."""
        parts = np.ascontiguousarray(symbols, np.complex128).view(np.float64)
        return self._slice(np.clip(parts[..., :: 3 - self._axes], -2, 2) / self._spacing)

    def _slice(self, centred: Array) -> Array:
        """The levels nearest to coordinates that are centred on 0."""
        top = self._levels - 1
        levels: Array = np.rint(np.clip(centred + top / 2, 0, top)).astype(np.uint8)
        return levels


def _binary(values: Array, digits: int) -> Array:
    bits: Array = (values[:, None] >> np.arange(digits)[::-1]) & 1
    return bits.astype(np.int8)


@cache
def _shared(constellation: Constellation) -> Constellation:
    return constellation


def as_constellation(modulation: "str | Constellation") -> Constellation:
    """The one instance for a name, so that its tables are built once."""
    return _shared(
        modulation if isinstance(modulation, Constellation) else Constellation(modulation)
    )
