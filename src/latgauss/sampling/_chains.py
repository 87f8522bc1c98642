"""What all Markov chain samplers share: starts, tuning, running in segments, and judging."""

import math
from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import InputError
from .._limits import require_memory
from .._types import Floats
from . import _diagnostics
from ._gaussian import Gaussian
from ._method import Job, Method, Outcome

# See cpp/sampling/markov.hpp.
Law: TypeAlias = tuple[Floats, Floats, Floats, float]
Run: TypeAlias = tuple[int, int, int, Floats, Floats]

_GROUP = 8  # chains in a unit of threaded work
_PILOT_DRAWS = 64
_JUDGED_CHAINS = 32
_JUDGED_DRAWS = 256  # for each chain, whatever the size
_EARLY_DRAWS = 1024

# Nominal seconds that a measured thinning may cost: in all, and in the pilot that finds it.
_MOST_SECONDS, _MOST_PILOT_SECONDS = 5.0, 0.5
_FREE_THIN = 100


@dataclass(frozen=True, kw_only=True, eq=False)
class ChainMethod(Method):
    """`burn_in` and `thin` count moves; left as None, they are measured in a pilot run.

    `start` holds coefficients in the caller's basis, for all chains or for each. By default the
    starts are dispersed. The chains run in the LLL-reduced basis if `reduce`.
    """

    chains: int = 16
    burn_in: int | None = None
    thin: int | None = None
    start: ArrayLike | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.whole("chains", self.chains, 1, 1 << 20)
        if self.burn_in is not None:
            _checks.whole("burn_in", self.burn_in, 0, 1 << 40)
        if self.thin is not None:
            _checks.whole("thin", self.thin, 1, 1 << 40)

    @abstractmethod
    def _advance(self, law: Law, run: Run) -> float:
        """Call the kernel, and return the acceptance rate."""

    def _replicas(self, gaussian: Gaussian) -> int:
        """How many points a chain's state holds."""
        return 1

    def _sweeps(self, gaussian: Gaussian) -> int:
        """How many Gibbs sweeps a move costs, at worst."""
        return self._replicas(gaussian)

    def _sample_one(self, job: Job) -> Outcome:
        return Ensemble(self, job).tune().finish()


class Ensemble:
    """The chains of one job. Scouts, which only the diagnostics see, are always dispersed."""

    def __init__(self, method: ChainMethod, job: Job) -> None:
        self.method, self._job, gaussian = method, job, job.gaussian
        self._centre = job.centres[0]
        self._law = (gaussian.frame.factor, gaussian.frame.gram, self._centre, gaussian.sigma)
        scouts = max(_GROUP - method.chains, 0) if method.start is None else _GROUP
        numbers = (
            method.chains * gaussian.frame.rank * (method._replicas(gaussian) + 2 * _PILOT_DRAWS)
        )
        require_memory(8 * numbers, f"{method.chains:,} chains")
        self._states = np.tile(self._starts(method.chains + scouts), method._replicas(gaussian))
        self._move_seconds: float = gaussian.sweep_seconds * method._sweeps(gaussian)
        self._segments = self._moves = 0
        self.thin: int = method.thin or 1
        self.acceptance = 1.0
        self.pilot: _diagnostics.Mixing | None = None

    def _starts(self, count: int) -> Floats:
        gaussian, frame, given = self._job.gaussian, self._job.gaussian.frame, self.method.start
        # Babai's points for centres scattered wider than the law, and wide enough to differ.
        rng = np.random.default_rng(_parallel.subkey(self._job.key, "starts"))
        spread = np.maximum(2 * gaussian.sigma, 0.25 * frame.norms)
        starts = frame.babai(
            frame.linear_terms(rng.normal(self._centre, spread, (count, frame.rank)))
        )[0]
        if given is not None:
            start, chains = _checks.integers("start", given), self.method.chains
            length = gaussian.lattice.basis.shape[1]
            if start.shape not in [(length,), (chains, length)]:
                raise InputError(
                    f"start must have shape ({length},) or ({chains}, {length}), got {start.shape}"
                )
            starts[:chains] = gaussian.steps_to("start", np.atleast_2d(start), self._job.anchors)
        return starts

    def _run(self, draws: int, thin: int) -> Floats:
        """The next draws of every chain."""
        count, rank = len(self._states), self._job.gaussian.frame.rank
        trace, key = (
            np.empty((draws, count, rank)),
            _parallel.subkey(self._job.key, "moves", self._segments),
        )
        self._segments, self._moves = self._segments + 1, self._moves + draws * thin

        def advance(group: slice) -> float:
            out = np.empty((draws, group.stop - group.start, rank))
            run = (thin, key, group.start, self._states[group], out.reshape(-1, rank))
            accepted = self.method._advance(self._law, run) * out.shape[1]
            trace[:, group] = out
            return float(accepted)

        groups = _parallel.slices(count, _GROUP * max(count // 512, 1))
        self.acceptance = sum(_parallel.run(advance, groups, self._job.threads)) / count
        return trace

    def _judged(self, trace: Floats) -> Floats:
        """The last chains, which include the scouts."""
        return trace[:, -_JUDGED_CHAINS:]

    @property
    def _draws(self) -> int:
        return -(-self._job.size // self.method.chains)

    @property
    def settled(self) -> bool:
        """Whether the pilot's draws were nearly independent."""
        return self.pilot is not None and self.pilot.time < 3 and self.pilot.rhat < 1.1

    @property
    def seconds_each(self) -> float:
        """The nominal time of an effective draw, by the pilot."""
        return float(self.thin * self._move_seconds * (self.pilot.time if self.pilot else 1))

    def tune(self, pilot_seconds: float = _MOST_PILOT_SECONDS) -> "Ensemble":
        """Run a pilot at ever wider spacing until its draws are nearly independent.

        A later call with more time goes on where this one stopped.
        """
        if self.method.burn_in is not None and self.method.thin is not None:
            return self
        most = int(pilot_seconds / (_PILOT_DRAWS * len(self._states) * self._move_seconds))
        while not self.settled and (self.pilot is None or self.thin < most):
            if self.pilot:
                self.thin = min(self.thin * int(np.clip(self.pilot.time / 1.5, 2, 8)), most)
            self._run(1, 16 * self.thin)
            trace = self._judged(self._run(_PILOT_DRAWS, self.thin))
            self.pilot = _diagnostics.measure(self._job.gaussian, self._centre, trace)
        return self

    def _burn_in(self) -> ChainMethod:
        """Settle the options that were left open, and bring the chains to their first draw."""
        method, thin = self.method, self.method.thin
        if thin is None and self.pilot:
            draws = max(self._draws, _JUDGED_DRAWS) * len(self._states)
            affordable = max(
                int(_MOST_SECONDS / (draws * self._move_seconds)), _FREE_THIN if self.settled else 1
            )
            thin = min(round(self.thin * self.pilot.time ** (1 if self.settled else 0)), affordable)
        if method.burn_in is not None:
            self._states = np.tile(
                self._starts(len(self._states)), method._replicas(self._job.gaussian)
            )
            self._moves = 0
            self._run(1, method.burn_in)
        return replace(method, burn_in=self._moves, thin=thin)

    def finish(self) -> Outcome:
        """Draw, keeping only the output and two bounded windows for the diagnostics."""
        job, method = self._job, self._burn_in()
        total = max(
            self._draws, _JUDGED_DRAWS if len(self._states) <= _JUDGED_CHAINS else _PILOT_DRAWS
        )
        stride = total // _JUDGED_DRAWS or 1
        early, spaced, accepted = [], [], 0.0
        for part in _parallel.slices(total, max(job.chunk_rows // len(self._states), 1)):
            trace = self._run(part.stop - part.start, method.thin or 1)
            accepted += self.acceptance * len(trace) / total
            done = part.start * method.chains
            if done < job.size:
                steps = trace[:, : method.chains].reshape(-1, trace.shape[2])
                job.collector.put(job.first + done, job.anchors, steps[: job.size - done])
            spaced.append(self._judged(trace)[-part.start % stride :: stride].copy())
            if part.start < _EARLY_DRAWS:
                early.append(self._judged(trace)[: _EARLY_DRAWS - part.start].copy())

        window = np.concatenate(spaced)
        mixing = _diagnostics.measure(job.gaussian, self._centre, window, thorough=True)
        time = mixing.time * stride
        if stride > 1 and mixing.time < 3:
            # The spaced window cannot resolve a time shorter than its stride.
            close = _diagnostics.measure(
                job.gaussian, self._centre, np.concatenate(early), thorough=True
            )
            time = min(time, close.time) if close.ess >= _diagnostics.LEAST_ESS else time
        missed = _diagnostics.missed_mass(
            job.gaussian, self._centre, window, _parallel.subkey(job.key, "scout")
        )
        reason = f"{method.chains} chains, burn-in {method.burn_in}, thinning {method.thin}"
        ess = job.size / time if math.isfinite(mixing.rhat) else 1.0
        doubt = _diagnostics.doubt(mixing, missed)
        return Outcome(
            method, reason, accepted, max(ess, 1.0), False, mixing.rhat, method.chains, doubt
        )
