"""Expectation propagation."""

from dataclasses import dataclass

from .. import _checks
from .._types import Floats
from ._block import Block
from ._detector import Decision, Detector
from ._marginals import GENTLE_EP, NO_BEAM, Propagation, equalize, from_list

# Of the schedules tried at 16x16 from 9 to 17 dB, this slow sharpening erred least.
_FIRST_BLUR, _LAST_BLUR, _DAMPING = 0.15, 0.005, 0.1


@dataclass(frozen=True, kw_only=True)
class Ep(Detector):
    """Refits a Gaussian to each coordinate's prior, `iterations` times after the LMMSE estimate.

    The decision is that of the iteration that came closest to y.
    """

    iterations: int = 14

    def __post_init__(self) -> None:
        _checks.whole("iterations", self.iterations, 0, 10_000)

    def _detect(self, block: Block) -> Decision:
        shrink = max((_LAST_BLUR / _FIRST_BLUR) ** (1 / max(self.iterations, 1)), 0.5)
        schedule = Propagation(self.iterations, _FIRST_BLUR, shrink, _DAMPING)
        return Decision(block.constellation._slice(equalize(block, schedule, closest=True)[0]))

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        # A converged EP is sure of its mistakes, so its point is weighed like any other.
        decision = self._detect(block)
        return decision, from_list(block, NO_BEAM, decision.levels, rest=GENTLE_EP)
