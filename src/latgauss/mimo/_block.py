"""Some vectors of a problem, in the kernels' model (see cpp/mimo/batch.hpp)."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._cached import cached_property
from .._types import Array, Flags, Floats
from ._constellation import Constellation

# Floats serve while the regularised Gram matrix cannot be worse conditioned than about this.
_SINGLE_CONDITION = 5e4
# Noise or a received vector this far above the signal leaves floats too few digits for it.
_SINGLE_EXCESS = 1e4


@dataclass(frozen=True)
class Block:
    constellation: Constellation
    lead: tuple[int, ...]  # the shape of the whole batch
    positions: slice | Array  # in the flattened batch
    key: int
    first: int  # the number of the first vector's random stream
    channels: Array
    received: Array
    channel_gain: Floats
    gain: Floats  # from the units of y to the model's, for each vector
    power: Floats  # of an entry of y, in the model
    noise: Floats
    priors: Floats | None  # log probabilities (count, levels, size), at most 0

    @property
    def count(self) -> int:
        return len(self.noise)

    @property
    def receive(self) -> int:
        return int(self.received.shape[1]) // 2

    @property
    def size(self) -> int:
        """The number of real coordinates."""
        return int(self.channels.shape[1] // self.received.shape[1]) * self.constellation._axes

    @cached_property
    def batch(self) -> _core.Batch:
        symbols = self.constellation
        priors = np.empty((0, 0)) if self.priors is None else self.priors.reshape(self.count, -1)
        return _core.Batch(
            self.channels,
            self.received,
            symbols._levels,
            symbols._axes == 1,
            symbols._spacing,
            self.channel_gain,
            self.noise,
            priors,
        )

    @cached_property
    def _single(self) -> Flags:
        signal = self.receive * (self.constellation._levels**2 - 1) / 12
        return (self.noise * _SINGLE_CONDITION > signal * math.sqrt(self.size)) & (
            np.maximum(self.noise, self.power) < _SINGLE_EXCESS * signal
        )

    def run(self, kernel: Callable[..., None], where: Flags | bool, *arguments: object) -> None:
        """Call a kernel on some vectors, each in the cheapest precision that is enough for it."""
        for single in (True, False):
            items = np.flatnonzero((self._single == single) & where)
            if len(items):
                kernel(self.batch, items, single, *arguments)
