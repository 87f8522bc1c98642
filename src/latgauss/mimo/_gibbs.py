"""The paper's detector (Sections V-C and VI)."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from .. import _checks, _core
from .._errors import InputError
from .._types import Array, Floats
from ..decoding import _temperature
from ._batched import batched
from ._block import Block
from ._cancellation import cancel
from ._detector import Decision, Detector, Stage, require_enough_antennas
from ._linear import Zf
from ._problem import Problem

Start: TypeAlias = Literal["zf", "sic", "lll-sic", "mmse-lll-sic"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Gibbs(Detector):
    """Gibbs chains on the constellation, keeping the best point visited.

    `start` is a detector's name, or symbols (..., Nt). Reduction, with `delta`, gives only the
    start. `sigma` is a rule, or a number in the units of y; so is `floor`, the least sigma of the
    rules "distance" and "statistic", which by default is the paper's after normalising the
    channel. No chain runs where the start is within `alpha` decoding radii of y.
    """

    sweeps: int = 50
    chains: int = 1
    start: Start | Array = "lll-sic"
    sigma: _temperature.Rule | float = "distance"
    alpha: float = 1.0
    floor: float | None = None
    delta: float = 0.99

    def __post_init__(self) -> None:
        _temperature.check_options(self.sigma, self.floor, self.alpha, self.sweeps)
        _checks.whole("chains", self.chains, 1, 4096)
        _checks.number("delta", self.delta, 0.25, 1)
        if isinstance(self.start, str):
            _checks.choice("start", self.start, get_args(Start))
        else:
            object.__setattr__(
                self, "start", _checks.finite("start", _checks.numeric("start", self.start))
            )

    def _check(self, problem: Problem) -> None:
        if isinstance(self.start, str):
            if self.start != "mmse-lll-sic":
                require_enough_antennas(f"the start {self.start}", problem)
        elif self.start.shape[-1:] != (problem.transmit,):
            raise InputError(
                f"start must hold symbols (..., {problem.transmit}), got shape {self.start.shape}"
            )
        else:
            batched("start", self.start, 1, problem.lead)

    def _start(self, block: Block) -> tuple[Array, Floats, Floats]:
        if not isinstance(self.start, str):
            symbols = batched("start", self.start, 1, block.lead)[block.positions]
            given = block.constellation._nearest_levels(symbols)
            return cancel(block, ordered=True, delta=self.delta, measure=True, given=given)
        if self.start == "zf":
            return cancel(block, measure=True, given=Zf()._detect(block).levels)
        if self.start == "sic":
            return cancel(block, measure=True)
        return cancel(
            block, ordered=True, mmse=self.start == "mmse-lll-sic", delta=self.delta, measure=True
        )

    def _sigmas(self, block: Block, distance: Floats) -> Floats:
        if not isinstance(self.sigma, str):
            return self.sigma * block.gain
        floor = _temperature.PAPER_FLOOR if self.floor is None else self.floor * block.gain
        return _temperature.by_rule(
            self.sigma, distance, block.noise, block.receive, block.size, floor
        )

    def _detect(self, block: Block) -> Decision:
        levels, distance, radius = self._start(block)
        settled = distance < self.alpha * radius
        sigmas = self._sigmas(block, distance)
        block.run(
            _core.constellation_chains,
            ~settled,
            sigmas,
            self.sweeps,
            self.chains,
            block.key,
            block.first,
            levels,
        )
        stage = np.where(settled, Stage.START, Stage.CHAINS)
        return Decision(levels, certified=settled & (distance < radius), stage=stage)
