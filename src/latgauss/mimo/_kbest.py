"""The K-best detector."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core
from .._limits import require_memory
from .._types import Floats
from ._block import Block
from ._detector import Decision, Detector, empty_levels
from ._marginals import MMSE, Beam, from_list
from ._problem import Problem


@dataclass(frozen=True, kw_only=True)
class KBest(Detector):
    """Keeps the `k` best paths at each real coordinate, in the MMSE tree with V-BLAST order."""

    k: int = 64

    def __post_init__(self) -> None:
        _checks.whole("k", self.k, 1, 1 << 16)

    def _check(self, problem: Problem) -> None:
        require_memory(16 * self.k * (problem.size + 64), f"the paths for k = {self.k:,}")

    def _detect(self, block: Block) -> Decision:
        levels, (energy, doubt) = empty_levels(block), np.full((2, block.count), np.inf)
        block.run(_core.search, True, MMSE, Beam(self.k, math.inf), (levels, energy, doubt))
        return Decision(levels)

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        marginals = from_list(block, Beam(self.k, math.inf), None)
        return Decision(marginals.argmax(axis=1).astype(np.uint8)), marginals
