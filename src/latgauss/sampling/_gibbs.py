"""Lattice-reduction-aided Gibbs sampling (Algorithm 2)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _core, _parallel
from .._errors import InputError
from .._frame import Frame, Located
from .._types import Floats

_GROUP = 8


@dataclass(frozen=True, kw_only=True, eq=False)
class Gibbs:
    """Systematic scan from coordinate n down to 1, in the LLL-reduced basis if `reduce`.

    `burn_in` and `thin` count sweeps. `start` holds coefficients in the caller's basis, for all
    chains or for each; by default the chains start at Babai's point.
    """

    chains: int = 16
    burn_in: int = 200
    thin: int = 1
    reduce: bool = True
    start: ArrayLike | None = None

    def __post_init__(self) -> None:
        _checks.whole("chains", self.chains, 1, 1 << 20)
        _checks.whole("burn_in", self.burn_in, 0)
        _checks.whole("thin", self.thin, 1)
        _checks.flag("reduce", self.reduce)

    def _starts(self, frame: Frame, centre: Located) -> Floats:
        states = np.zeros((self.chains, frame.rank))
        if self.start is not None:
            start, count = _checks.integers("start", self.start), frame.lattice.basis.shape[1]
            if start.shape not in [(count,), (self.chains, count)]:
                raise InputError(
                    f"start must have shape ({count},) or ({self.chains}, {count}), got "
                    f"{start.shape}"
                )
            points = np.atleast_2d(start) @ frame.lattice.basis.T
            states[:] = frame.locate("start", points).anchors - centre.anchors
        return states

    def _run(
        self, frame: Frame, centre: Located, sigma: float, draws: int, key: int, threads: int
    ) -> Floats:
        states, trace = self._starts(frame, centre), np.empty((draws, self.chains, frame.rank))
        linear = np.repeat(frame.linear_terms(centre.centres), _GROUP, axis=0)

        def run(group: slice) -> None:
            own = states[group]
            _core.run_chains(
                frame.gram, linear, sigma, self.burn_in, key ^ 1, group.start, own, own.copy()
            )
            out = np.empty((draws * len(own), frame.rank))
            _core.run_chains(frame.gram, linear, sigma, self.thin, key, group.start, own, out)
            trace[:, group] = out.reshape(draws, len(own), frame.rank)

        _parallel.run(run, _parallel.slices(self.chains, _GROUP), threads)
        return trace
