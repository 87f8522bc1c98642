"""The paper's Gibbs sampler decoder (Section V)."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core, _parallel
from .._errors import InputError
from .._frame import Frame
from .._types import Floats
from ..sampling._integers import WIDEST
from . import _temperature
from ._decoder import Decoder, Found, Problem

_CHAINS_A_CHUNK = 64


@dataclass(frozen=True, kw_only=True)
class Gibbs(Decoder):
    """Chains from Babai's point, keeping the best point visited.

    `sigma` is a rule or a number. The rules other than "distance" need `noise_var`, the variance
    of one entry of the noise. `floor` is the least sigma of "distance" and "statistic", in the
    basis's units; by default it scales with the lattice. No chain runs where Babai's point is
    within `alpha` decoding radii of the target.
    """

    sweeps: int = 50
    chains: int = 1
    sigma: _temperature.Rule | float = "distance"
    noise_var: float | None = None
    floor: float | None = None
    alpha: float = 1.0

    def __post_init__(self) -> None:
        _temperature.check_options(self.sigma, self.floor, self.alpha, self.sweeps)
        _checks.whole("chains", self.chains, 1, 1 << 16)
        super().__post_init__()
        if self.noise_var is not None:
            _checks.number("noise_var", self.noise_var, 0, closed=True)
        elif self.sigma in _temperature.NEEDS_NOISE:
            raise InputError(f"the sigma rule {self.sigma!r} needs the option noise_var")

    def _sigmas(self, frame: Frame, distances: Floats) -> Floats:
        if not isinstance(self.sigma, str):
            return np.full_like(distances, frame.inward(self.sigma))
        # In the paper's setting det^(1/n) tends to sqrt(n / 2e).
        floor = _temperature.PAPER_FLOOR * frame.scale * math.sqrt(2 * math.e / frame.rank)
        if self.floor is not None:
            floor = frame.inward(self.floor)
        noise_var = np.full_like(distances, frame.inward(math.sqrt(self.noise_var or 0)) ** 2)
        energy = float(np.diagonal(frame.gram).mean())
        return _temperature.by_rule(self.sigma, distances, noise_var, energy, frame.rank, floor)

    def _decode(self, problem: Problem) -> Found:
        frame, distances = problem.frame, problem.distances()
        skipped = distances <= self.alpha * problem.radius
        sigmas = np.minimum(self._sigmas(frame, distances), WIDEST * frame.shortest)
        steps, active = np.zeros_like(problem.centres), np.flatnonzero(~skipped)

        def search(part: slice) -> None:
            targets = active[part]
            owners = np.repeat(targets, self.chains)
            items = (targets[:, None] * self.chains + np.arange(self.chains)).ravel()
            centres, best = problem.centres[owners], np.zeros((len(owners), frame.rank))
            _core.search_chains(
                frame.gram,
                frame.linear_terms(centres),
                sigmas[owners],
                self.sweeps,
                problem.seconds_left,
                problem.key,
                items,
                best,
            )
            reached = np.linalg.norm(frame.images(best) - centres, axis=1).reshape(-1, self.chains)
            steps[targets] = best[reached.argmin(axis=1) + self.chains * np.arange(len(targets))]

        parts = _parallel.slices(len(active), max(_CHAINS_A_CHUNK // self.chains, 1))
        _parallel.run(search, parts, problem.threads)
        return Found(steps, problem.proves(problem.distances(steps)), skipped)
