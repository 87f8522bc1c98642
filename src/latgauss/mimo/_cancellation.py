"""Successive interference cancellation, with and without lattice reduction."""

from dataclasses import dataclass

import numpy as np

from .. import _checks, _core
from .._types import Array, Floats
from ._block import Block
from ._detector import Decision, Detector, empty_levels, require_enough_antennas
from ._problem import Problem


def cancel(
    block: Block,
    *,
    ordered: bool = False,
    mmse: bool = False,
    delta: float = 0.0,
    measure: bool = False,
    given: Array | None = None,
) -> tuple[Array, Floats, Floats]:
    """The SIC points or the `given` ones; if `measure`, their distances and decoding radii too."""
    levels = empty_levels(block) if given is None else given
    distance, radius = np.empty((2, block.count if measure else 0))
    _core.cancel(block.batch, (given is None, ordered, mmse, delta), levels, distance, radius)
    return levels, distance, radius


@dataclass(frozen=True, kw_only=True)
class Sic(Detector):
    """Cancellation from the last stream to the first, or in the order of sorted QR if `ordered`."""

    ordered: bool = False
    mmse: bool = False

    def __post_init__(self) -> None:
        _checks.flag("ordered", self.ordered)
        _checks.flag("mmse", self.mmse)

    def _check(self, problem: Problem) -> None:
        if not self.mmse:
            require_enough_antennas("sic", problem)

    def _detect(self, block: Block) -> Decision:
        return Decision(cancel(block, ordered=self.ordered, mmse=self.mmse)[0])


@dataclass(frozen=True, kw_only=True)
class LllSic(Detector):
    """Babai's point in the LLL-reduced channel, clipped to the constellation."""

    delta: float = 0.99
    mmse: bool = False

    def __post_init__(self) -> None:
        _checks.number("delta", self.delta, 0.25, 1)
        _checks.flag("mmse", self.mmse)

    def _check(self, problem: Problem) -> None:
        if not self.mmse:
            require_enough_antennas("lll-sic", problem)

    def _detect(self, block: Block) -> Decision:
        return Decision(cancel(block, ordered=True, mmse=self.mmse, delta=self.delta)[0])
