"""Babai's nearest-plane decoder."""

from dataclasses import dataclass

import numpy as np

from .. import _checks
from .._frame import Frame
from .._types import Array
from ..lattice import Lattice
from ._decoder import Decoder, Found, Problem


@dataclass(frozen=True, kw_only=True)
class Babai(Decoder):
    """Nearest plane, in the LLL-reduced basis if `reduce`. Certified within the decoding radius."""

    reduce: bool = True

    def __post_init__(self) -> None:
        _checks.flag("reduce", self.reduce)

    def _frame(self, lattice: Lattice, targets: Array, deadline: float) -> Frame:
        return Frame.of(lattice, self.reduce)

    def _decode(self, problem: Problem) -> Found:
        proven = problem.proves(problem.distances())
        return Found(np.zeros_like(problem.centres), proven, np.zeros_like(proven))
