"""The default detector: a cheap start, then wider searches for as long as a vector is in doubt."""

import math
from dataclasses import dataclass

from .. import _checks
from .._types import Floats
from ._block import Block
from ._cascade import Cascade, Gate
from ._detector import Decision, Detector, Stage
from ._marginals import GENTLE_EP, MMSE, Beam, Propagation, from_list

# The constants here and in _cascade.py gave the fewest search failures for their time near the
# waterfall, from 16x16 to 128x128. The benchmarks `accuracy` and `conditioning` check them.

# Nodes for the two searches in the reduced lattice, and the largest sizes at which they pay.
_NODES, _MORE_NODES = 100_000, 4_000_000
_REDUCIBLE, _FULLY_REDUCIBLE = 64, 40

_BEAMS = (Beam(64, 10.0), Beam(512, 12.0), Beam(4096, 14.0))
_SOFT_BEAM = Beam(128, 11.0)

_SWEEPS = 50


def _propagations(size: int) -> list[Propagation]:
    """For the start and each beam. More EP pays in larger systems; variety pays in all."""
    if size <= 40:
        return [MMSE, Propagation(1, 0.1), Propagation(3, 0.1), Propagation(5, 0.08)]
    if size <= 80:
        return [
            Propagation(1, 0.05),
            Propagation(3, 0.07),
            Propagation(4, 0.1),
            Propagation(8, 0.05),
        ]
    return [Propagation(4, 0.03), Propagation(5, 0.05), Propagation(8, 0.06), Propagation(10, 0.04)]


@dataclass(frozen=True, kw_only=True)
class Auto(Detector):
    """Near maximum likelihood. `effort` scales the work allowed and divides the doubt left."""

    effort: float = 1.0

    def __post_init__(self) -> None:
        _checks.number("effort", self.effort, 0.01, 64, closed=True)

    def _scaled(self, beam: Beam) -> Beam:
        return Beam(math.ceil(beam.width * self.effort), beam.margin + math.log(self.effort))

    def _detect(self, block: Block) -> Decision:
        search = Cascade(block, self.effort)
        start, first, second, third = _propagations(block.size)
        search.dive(start)
        size = block.size if block.priors is None else math.inf
        if search.enter(Stage.BEAM):
            search.beam(first, self._scaled(_BEAMS[0]))
        if search.enter(Stage.WIDE_BEAM, Gate(-1.5, -0.5, 2.5)):
            search.beam(second, self._scaled(_BEAMS[1]))
        if size <= _REDUCIBLE and search.enter(Stage.REDUCED, Gate(-1.0, 0.75, 3.5)):
            search.reduced(math.ceil(_NODES * self.effort))
        if search.enter(Stage.WIDE_BEAM, Gate(0.0, 1.0, 3.0)):
            search.beam(third, self._scaled(_BEAMS[2]))
        if size <= _FULLY_REDUCIBLE and search.enter(Stage.REDUCED, Gate(1.0, 1.5)):
            search.reduced(math.ceil(_MORE_NODES * self.effort))
        if search.enter(Stage.CHAINS if block.priors is None else Stage.BUDGET, Gate(1.0, 1.0)):
            search.chains(math.ceil(_SWEEPS * self.effort))
        return Decision(search.levels, search.certified, search.stage, search.revised())

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        decision = self._detect(block)
        return decision, self._marginals(decision.revised or block, decision)

    def _marginals(self, block: Block, decision: Decision) -> Floats:
        tree = _propagations(block.size)[1]
        return from_list(block, self._scaled(_SOFT_BEAM), decision.levels, tree, GENTLE_EP)
