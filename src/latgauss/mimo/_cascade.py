"""The state of a search in stages: the best points so far, and which vectors are still open."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .. import _core
from .._types import Flags
from ._block import Block
from ._detector import Stage, empty_levels
from ._marginals import Beam, Propagation

# The log of the odds, as estimated, that a better point was missed. At this value search failures
# are a few per cent of the errors that maximum likelihood makes.
_DOUBT, _LEAST_DOUBT = -3.0, -7.0

# The residual is measured in normal deviates of its chi-squared law. Above the first, the start
# is searched on whatever its doubt. Above the second, the stated noise is no longer believed.
_SUSPICIOUS, _IMPLAUSIBLE = 2.2, 4.5


# Chains run at this share of the column norm.
_WARMTH, _CHAINS = 0.3, 16


class Gate(NamedTuple):
    """The residuals above which a vector goes on to a stage.

    At low SNR the posterior is wide and the doubt never clears, although the search has long
    beaten the sent vector. A small residual that has stopped falling tells that case.
    """

    improving: float  # in doubt, and the last stage found a better point
    stalled: float  # in doubt
    always: float = math.inf


class Cascade:
    """For the vectors of one block."""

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

    def enter(self, stage: Stage, gate: Gate | None = None) -> bool:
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
