"""What a decoder is given, and what it returns."""

import time
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core
from .._frame import Frame
from .._types import Flags, Floats

# A certificate says that no point's squared distance is smaller by more than this share, 1e-9.
# Half of it settles ties, and half is left for rounding.
TOLERANCE = 2 * _core.TIE


@dataclass(frozen=True)
class Problem:
    """Centres (count, n) relative to Babai's point, which is therefore the step 0."""

    frame: Frame
    centres: Floats
    key: int
    threads: int
    deadline: float  # on the clock of time.monotonic

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.monotonic()

    def distances(self, steps: Floats | None = None) -> Floats:
        """Within the span of the lattice, in working units."""
        residuals = self.centres if steps is None else self.centres - self.frame.images(steps)
        distances: Floats = np.sqrt(np.vecdot(residuals, residuals))
        return distances

    @property
    def radius(self) -> float:
        """The correct decoding radius: any other point is at least this far from a target."""
        return float(self.frame.shortest / 2)

    def proves(self, distances: Floats) -> Flags:
        """The start-up test with alpha = 1, with room for rounding."""
        return distances <= self.radius * (1 + TOLERANCE / 8)


@dataclass(frozen=True)
class Found:
    """Steps from Babai's point, for each centre."""

    steps: Floats
    certified: Flags
    skipped: Flags


@dataclass(frozen=True, kw_only=True)
class Decoder(ABC):
    """The base of the decoders' options."""

    reduce: bool = True

    def __post_init__(self) -> None:
        _checks.flag("reduce", self.reduce)

    @abstractmethod
    def _decode(self, problem: Problem) -> Found: ...
