"""Exact sampling: Klein's proposals with rejection, below a partial enumeration."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _checks, _core, _parallel
from .._errors import InputError
from ._klein import draw_around_all
from ._mass import NODE_SECONDS, Cells, effective_count
from ._method import Job, Method, Outcome

# With an acceptance rate proven to be above this for any centre, no plan is needed.
_EASY = 0.25

# Proposals a draw that are always affordable, so that the answer does not turn on the size.
_FREE_PROPOSALS = 100


def is_easy(job: Job) -> bool:
    """Whether plain rejection is sure to be quick."""
    # Planning costs about as much as this many proposals for each centre.
    planning = 1e-4 / job.gaussian.sweep_seconds
    return job.gaussian.klein.least_log_weight > math.log(min(_EASY, job.size / planning))


class Plan:
    """A partition refined for as long as that pays, and what drawing from it will cost."""

    def __init__(self, job: Job) -> None:
        self._job, self.cells = job, Cells(job.gaussian, job.centres[0])
        self._measure(256)

    def _measure(self, count: int) -> None:
        partition = self.cells.partition
        logs = self.cells.log_weights(
            count, _parallel.subkey(self._job.key, "pilot", self.cells.nodes, count)
        )
        self.weights = np.exp(logs - logs.max())
        # Without its heaviest weight, a lucky pilot cannot promise too much.
        measured = logs.max() + math.log((self.weights.sum() - 1) / count + 1e-300)
        proven = max(partition.log_listed, self.cells.log_known) - partition.log_bound
        self.log_acceptance = min(float(max(measured, proven)), 0.0)

    @property
    def seconds(self) -> float:
        """The nominal time of the draws."""
        return (
            self._job.size
            * self._job.gaussian.sweep_seconds
            * math.exp(min(-self.log_acceptance, 600))
        )

    def refine(self, rival_seconds: float) -> None:
        """Grow while the next step costs little beside the draws, or beside another method."""
        cells, sweep = self.cells, self._job.gaussian.sweep_seconds
        while cells.can_grow and self.log_acceptance < math.log(0.4):
            step = cells.next_nodes * NODE_SECONDS
            if 4 * step > min(self.seconds, rival_seconds):
                break
            cells.grow()
            self._measure(max(256, int(step / sweep / 4)))

    def sharpen(self) -> None:
        """Measure again, with more proposals, while a few heavy ones make up the estimate."""
        most = min(0.02, self.seconds / 8) / self._job.gaussian.sweep_seconds
        while effective_count(self.weights) < 100 and 4 * len(self.weights) < most:
            self._measure(4 * len(self.weights))

    def is_within(self, budget: float) -> bool:
        return self.seconds <= budget or -self.log_acceptance <= math.log(_FREE_PROPOSALS)

    @property
    def estimate(self) -> str:
        """The cost, in words."""
        digits = -self.log_acceptance / math.log(10)
        if digits > 12:
            return f"about 10^{digits:.0f} proposals a draw"
        return f"about {10**digits:.3g} proposals a draw, or {self.seconds:.2g} s in all"

    def draw(self, method: Method) -> Outcome:
        """Carry the plan out."""
        job, rank = self._job, self._job.gaussian.frame.rank

        def draw(rows: slice) -> int:
            steps = np.empty((rows.stop - rows.start, rank))
            made = _core.draw_exact(
                self.cells.partition, _parallel.subkey(job.key, "rows", rows.start), steps
            )
            job.collector.put(job.first + rows.start, job.anchors, steps)
            return made

        rows = max(int(job.chunk_rows * math.exp(self.log_acceptance / 2)), 8)
        made = sum(_parallel.run(draw, _parallel.slices(job.size, rows), job.threads))
        how = "Klein's proposals with rejection"
        if self.cells.nodes:
            how = (
                f"{how}, below a partial enumeration"
                if self.cells.open_share > 1e-9
                else "enumeration"
            )
        return Outcome(method, how, job.size / made, job.size, exact=True)


@dataclass(frozen=True, kw_only=True)
class Exact(Method):
    """Independent draws from the target law. Refuses a job estimated at over `budget` seconds."""

    budget: float = 30.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.number("budget", self.budget, 0)

    def _sample(self, job: Job) -> list[Outcome]:
        if not is_easy(job):
            return super()._sample(job)
        acceptance = draw_around_all(job, reject=True)
        return [Outcome(self, "Klein's proposals with rejection", acceptance, job.size, exact=True)]

    def _sample_one(self, job: Job) -> Outcome:
        plan = Plan(job)
        plan.refine(self.budget)
        plan.sharpen()
        if not plan.is_within(self.budget):
            raise InputError(
                f"exact sampling is out of reach at this sigma: it needs {plan.estimate}, against "
                "a "
                f"budget of {self.budget:g} s. Raise sigma or the option budget, or use auto"
            )
        return plan.draw(self)
