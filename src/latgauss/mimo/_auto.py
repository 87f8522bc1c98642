"""The default detector: a cheap start, then wider searches for as long as a vector is in doubt."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from .. import _checks, _core
from .._types import Flags, Floats
from ._block import Block
from ._detector import Decision, Detector, Stage, empty_levels
from ._marginals import GENTLE_EP, MMSE, Beam, Propagation, from_list

# The constants below gave the fewest search failures for their time on i.i.d. Rayleigh channels
# from 16x16 to 128x128 near the waterfall. `benchmarks/run.py accuracy` checks them elsewhere.

# The log of the odds, as estimated, that a better point was missed. At this value search failures
# are a few per cent of the errors that maximum likelihood makes.
_DOUBT, _LEAST_DOUBT = -3.5, -7.0

# The residual is measured in normal deviates of its chi-squared law. Above the first, the start
# is searched on whatever its doubt. Above the second, the stated noise is no longer believed.
_SUSPICIOUS, _IMPLAUSIBLE = 2.0, 4.5


class _Gate(NamedTuple):
    """The residuals above which a vector goes on to a stage.

    At low SNR the posterior is wide and the doubt never clears, although the search has long
    beaten the sent vector. A small residual that has stopped falling tells that case.
    """

    improving: float  # in doubt, and the last stage found a better point
    stalled: float  # in doubt
    always: float = math.inf


# Nodes for the two searches in the reduced lattice, and the largest sizes at which they pay.
_NODES, _MORE_NODES = 100_000, 4_000_000
_REDUCIBLE, _FULLY_REDUCIBLE = 64, 40

_BEAMS = (Beam(64, 10.0), Beam(512, 12.0), Beam(4096, 14.0))
_SOFT_BEAM = Beam(128, 11.0)

# Chains run at this share of the column norm.
_WARMTH = 0.3
_CHAINS, _SWEEPS = 16, 50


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


class _Search:
    """The best point so far for each vector of a block, and which vectors are still open."""

    def __init__(self, block: Block, effort: float) -> None:
        self.block, self.levels = block, empty_levels(block)
        self.energy, self.doubt = np.full((2, block.count), np.inf)
        self._energy_before = self.energy
        self.best = (self.levels, self.energy, self.doubt)
        self.certified, self.open = np.zeros(block.count, bool), np.ones(block.count, bool)
        self.stage = np.full(block.count, Stage.START, np.uint8)
        # Maximum likelihood errs less as one symbol's error exponent grows, so less doubt will do.
        exponent = block.receive / (8 * block.noise + 1e-9)
        self.limit = np.clip(_DOUBT - (exponent - 8) / 2, _LEAST_DOUBT, _DOUBT) - math.log(effort)

    def _residual_above(self, deviations: float) -> Flags:
        freedom = 2 * self.block.receive
        # Wilson and Hilferty's quantile. Rounding leaves a residual even without noise.
        spread = math.sqrt(2 / (9 * freedom))
        quantile = freedom * max(1 - spread**2 + deviations * spread, 0) ** 3
        return np.asarray(self.energy > (self.block.noise + 1e-13 * self.block.power) * quantile)

    def revised(self) -> Block:
        """A wrong channel estimate acts as more noise, which the residual measures."""
        block, implausible = self.block, self._residual_above(_IMPLAUSIBLE)
        if not implausible.any():
            return block
        return replace(
            block, noise=np.where(implausible, self.energy / (2 * block.receive), block.noise)
        )

    def enter(self, stage: Stage, gate: _Gate | None = None) -> bool:
        """Pass the open vectors on to a stage, or settle them. Tells whether any went on."""
        if not self.open.any():
            return False
        passed = ~(self.doubt <= self.limit)
        if gate:
            improved = self.energy < self._energy_before * 0.9999
            passed &= np.where(
                improved, self._residual_above(gate.improving), self._residual_above(gate.stalled)
            )
        always = gate.always if gate else _SUSPICIOUS
        if always < math.inf:
            passed |= self._residual_above(always)
        self.open &= passed
        self.stage[self.open], self._energy_before = stage, self.energy.copy()
        return bool(self.open.any())

    def dive(self, propagation: Propagation) -> None:
        self.block.run(_core.dive, True, propagation, self.best, self.certified)
        if self.block.priors is not None:
            self.certified[:], self.doubt[:] = False, np.inf
        self.open &= ~self.certified

    def beam(self, propagation: Propagation, beam: Beam) -> None:
        self.revised().run(_core.search, self.open, propagation, beam, self.best)

    def reduced(self, nodes: int) -> None:
        block = self.revised()
        _core.reduced_search(block.batch, np.flatnonzero(self.open), nodes, self.best)

    def chains(self, sweeps: int) -> None:
        block = self.block
        if block.priors is None:
            sigma = np.full(block.count, _WARMTH * math.sqrt(block.receive))
            block.run(
                _core.constellation_chains,
                self.open,
                sigma,
                sweeps,
                _CHAINS,
                block.key,
                block.first,
                self.levels,
            )


@dataclass(frozen=True, kw_only=True)
class Auto(Detector):
    """Near maximum likelihood. `effort` scales the work allowed and divides the doubt left."""

    effort: float = 1.0

    def __post_init__(self) -> None:
        _checks.number("effort", self.effort, 0.01, 64, closed=True)

    def _scaled(self, beam: Beam) -> Beam:
        return Beam(math.ceil(beam.width * self.effort), beam.margin + math.log(self.effort))

    def _detect(self, block: Block) -> Decision:
        search = _Search(block, self.effort)
        start, first, second, third = _propagations(block.size)
        search.dive(start)
        size = block.size if block.priors is None else math.inf
        if search.enter(Stage.BEAM):
            search.beam(first, self._scaled(_BEAMS[0]))
        if search.enter(Stage.WIDE_BEAM, _Gate(-1.5, -0.5, 2.5)):
            search.beam(second, self._scaled(_BEAMS[1]))
        if size <= _REDUCIBLE and search.enter(Stage.REDUCED, _Gate(-1.0, 0.75, 3.5)):
            search.reduced(math.ceil(_NODES * self.effort))
        if search.enter(Stage.WIDE_BEAM, _Gate(0.0, 1.0, 3.0)):
            search.beam(third, self._scaled(_BEAMS[2]))
        if size <= _FULLY_REDUCIBLE and search.enter(Stage.REDUCED, _Gate(1.0, 1.5)):
            search.reduced(math.ceil(_MORE_NODES * self.effort))
        if search.enter(Stage.CHAINS if block.priors is None else Stage.BUDGET, _Gate(1.0, 1.0)):
            search.chains(math.ceil(_SWEEPS * self.effort))
        return Decision(search.levels, search.certified, search.stage, search.revised())

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        decision = self._detect(block)
        return decision, self._marginals(decision.revised or block, decision)

    def _marginals(self, block: Block, decision: Decision) -> Floats:
        tree = _propagations(block.size)[1]
        return from_list(block, self._scaled(_SOFT_BEAM), decision.levels, tree, GENTLE_EP)
