"""The exact maximum-likelihood detector."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .. import _checks, _core
from .._types import Floats
from ._auto import Auto
from ._block import Block
from ._detector import Decision, Detector, Stage

_SOFT_EFFORT = 16


@dataclass(frozen=True, kw_only=True)
class Ml(Detector):
    """A sphere decoder that starts from `auto`'s point and visits at most `budget` nodes a vector.

    A vector that exhausts the budget gets the best point found, uncertified. With priors the
    search is for the most probable vector instead, and nothing is marked as certified.
    """

    budget: int = 10_000_000

    _follows_llrs: ClassVar[bool] = False

    def __post_init__(self) -> None:
        _checks.whole("budget", self.budget, 1)

    def _detect(self, block: Block) -> Decision:
        start = Auto()._detect(block)
        complete = np.array(start.certified)
        _core.sphere_decode(
            block.batch, np.flatnonzero(~complete), self.budget, start.levels, complete
        )
        stage = np.where(
            start.certified, Stage.START, np.where(complete, Stage.SPHERE, Stage.BUDGET)
        )
        return Decision(start.levels, complete & (block.priors is None), stage)

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        decision = self._detect(block)
        return decision, Auto(effort=_SOFT_EFFORT)._marginals(block, decision)
