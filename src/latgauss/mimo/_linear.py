"""Linear detectors."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from ._detector import Decision, Detector, require_enough_antennas
from ._problem import Block, Problem


def _equalize(block: Block, mmse: bool) -> Decision:
    estimate, variance = np.empty((2, block.count, block.size))
    _core.equalize(block.batch, mmse, estimate, variance)
    return Decision(block.problem.constellation._slice(estimate))


@dataclass(frozen=True, kw_only=True)
class Zf(Detector):
    """Zero forcing. A singular channel gets its pseudo-inverse."""

    def _check(self, problem: Problem) -> None:
        require_enough_antennas("zf", problem)

    def _detect(self, block: Block) -> Decision:
        return _equalize(block, mmse=False)


@dataclass(frozen=True, kw_only=True)
class Lmmse(Detector):
    """The unbiased linear minimum mean square error detector."""

    def _detect(self, block: Block) -> Decision:
        return _equalize(block, mmse=True)
