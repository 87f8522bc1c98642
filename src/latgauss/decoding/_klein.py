"""Randomised decoding with Klein's sampler."""

import itertools
import math
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core, _parallel
from .._frame import Frame
from .._types import Floats
from ..sampling._integers import WIDEST
from ._decoder import Decoder, Found, Problem

# Multiplications in a chunk of draws, which takes a few milliseconds.
_CHUNK_WORK = 1 << 23
_CHUNKS_A_ROUND = 64


@dataclass(frozen=True, kw_only=True)
class Klein(Decoder):
    """The best of Babai's point and `samples` draws, or of as many as the time limit allows.

    By default `sigma` is Liu, Ling and Stehlé's choice for that number of draws.
    """

    samples: int = 1000
    sigma: float | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.whole("samples", self.samples, 1)
        if self.sigma is not None:
            _checks.number("sigma", self.sigma, 0)

    def _sigma(self, frame: Frame) -> float:
        if self.sigma is not None:
            return min(frame.inward(self.sigma), WIDEST * frame.shortest)
        # Solves samples = (e rho)^(2 n / rho), by an iteration that contracts for rho > 1.
        rho = 100.0
        for _ in range(30):
            rho = max(2 * frame.rank * (1 + math.log(rho)) / math.log(self.samples + 1), 2)
        return frame.shortest / math.sqrt(2 * math.log(rho))

    def _decode(self, problem: Problem) -> Found:
        frame, steps, least = problem.frame, np.zeros_like(problem.centres), problem.distances()
        skipped, klein = problem.proves(least), _core.Klein(frame.factor, self._sigma(frame))
        rows = min(max(_CHUNK_WORK // (frame.rank * (frame.rank + 100)), 8), self.samples)

        def best_of(task: tuple[int, int]) -> tuple[float, Floats] | None:
            if problem.seconds_left <= 0:
                return None
            target, first = task
            centre, draws = (
                problem.centres[target : target + 1],
                np.empty((min(rows, self.samples - first), frame.rank)),
            )
            _core.draw_around(
                klein, centre, 0, len(draws), False, _parallel.subkey(problem.key, *task), draws
            )
            distances = np.linalg.norm(frame.images(draws) - centre, axis=1)
            return distances.min(), draws[distances.argmin()].copy()

        open_ = np.flatnonzero(~skipped).tolist()
        tasks = (
            (target, first)
            for first in range(0, self.samples if open_ else 0, rows)
            for target in open_
        )
        while problem.seconds_left > 0 and (some := list(itertools.islice(tasks, _CHUNKS_A_ROUND))):
            for (target, _), found in zip(
                some, _parallel.run(best_of, some, problem.threads), strict=True
            ):
                if found and found[0] < least[target]:
                    least[target], steps[target] = found
        return Found(steps, problem.proves(least), skipped)
