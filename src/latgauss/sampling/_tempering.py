"""Parallel tempering."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core
from .._types import Floats
from ._chains import ChainMethod, Law, Run
from ._gaussian import Gaussian

# At this share of the longest vector's length, a Gibbs update moves about a third of the time.
_FREE = 0.55
_MOST_RUNGS = 64


@dataclass(frozen=True, kw_only=True, eq=False)
class Tempering(ChainMethod):
    """Gibbs chains on a geometric ladder of `rungs` widths, which exchange their points.

    The ladder ends where every coordinate moves freely. By default neighbours are a factor
    `exp(1 / sqrt(n))` apart, at which about half of the exchanges succeed.
    """

    rungs: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rungs is not None:
            _checks.whole("rungs", self.rungs, 2, 1024)

    def _ladder(self, gram: Floats, sigma: float) -> Floats:
        spacing = 1 / math.sqrt(len(gram))
        height = max(math.log(_FREE * math.sqrt(np.diagonal(gram).max()) / sigma), spacing)
        # A lattice of very unequal vectors must not heat its shortest past the sampler's range.
        height = min(height, max(math.log(1e12 * math.sqrt(np.diagonal(gram).min()) / sigma), 0))
        rungs = self.rungs or min(max(round(height / spacing), 1) + 1, _MOST_RUNGS)
        return np.asarray(sigma * np.exp(np.linspace(0, height, rungs)))

    def _replicas(self, gaussian: Gaussian) -> int:
        return len(self._ladder(gaussian.frame.gram, gaussian.sigma))

    def _advance(self, law: Law, run: Run) -> float:
        return _core.tempered_chains(law, self._ladder(law[1], law[3]), run)
