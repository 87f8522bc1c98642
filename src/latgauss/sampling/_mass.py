"""The mass of a lattice Gaussian: bounds from a partition, and estimates from its proposals."""

import math
from dataclasses import dataclass

import numpy as np

from .. import _core, _parallel
from .._errors import warn_untrusted
from .._results import Result
from .._types import Floats
from ._gaussian import Gaussian

# Nominal, like Gaussian.sweep_seconds.
NODE_SECONDS = 1e-7

_FIRST_NODES = 256
MOST_NODES = 1 << 22

# An importance estimate that rests on fewer effective proposals may miss most of the mass.
_ENOUGH = 30


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Result):
    """A number with its standard error, which is 0 where nothing was left to chance.

    `log_value` holds where `value` overflows or underflows. If `trusted` is false, the estimate
    rests on too few samples for its error to mean much.
    """

    value: float
    error: float
    log_value: float
    trusted: bool

    def __float__(self) -> float:
        return self.value


@dataclass(frozen=True)
class LogEstimate:
    """The logarithm of a number, and its relative standard error."""

    log: float
    error: float
    trusted: bool

    def public(self, what: str) -> Estimate:
        if not self.trusted:
            warn_untrusted(f"{what} rests on a few heavy samples, and may be far off")
        with np.errstate(over="ignore"):
            value = float(np.exp(self.log))
        return Estimate(value, value * self.error if self.error else 0.0, self.log, self.trusted)


def effective_count(weights: Floats) -> float:
    """Kish's effective sample size."""
    return float(weights.sum() ** 2 / max((weights**2).sum(), 1e-300))


class Cells:
    """A partition around one centre (see cpp/sampling/partition.hpp) that can be refined."""

    def __init__(self, gaussian: Gaussian, centre: Floats, punctured: bool = False) -> None:
        self._rank, self.nodes, self.can_grow = gaussian.frame.rank, 0, True
        # Babai's point is the step 0. Without it, a basis vector is the point that is known.
        known = np.eye(self._rank) if punctured else np.zeros((1, self._rank))
        self.log_known = float(gaussian.log_weights(centre, known).max())
        self.partition = _core.Partition(gaussian.klein, centre, self.log_known, punctured)

    @property
    def next_nodes(self) -> int:
        return max(4 * self.nodes, _FIRST_NODES)

    def grow(self) -> None:
        """Make the partition four times as large."""
        self.nodes = self.next_nodes
        self.can_grow = self.partition.grow(self.nodes) and self.nodes < MOST_NODES

    def log_weights(self, count: int, key: int) -> Floats:
        """Of some proposals."""
        logs = np.empty(count)
        _core.draw_weighted(self.partition, key, np.empty((0, 0)), logs, np.empty(0, bool))
        return logs

    def proposals(self, count: int, key: int) -> Floats:
        """Some proposals, as steps."""
        steps = np.empty((count, self._rank))
        _core.draw_weighted(self.partition, key, steps, np.empty(0), np.empty(0, bool))
        return steps

    @property
    def open_share(self) -> float:
        """The share of the bound that is in cells of more than one point."""
        return -math.expm1(min(self.partition.log_listed - self.partition.log_bound, 0))

    def mass(self, count: int, key: int) -> LogEstimate:
        """The listed points' mass, plus the open cells' bound times their mean weight."""
        logs, is_open = np.empty(count), np.empty(count, bool)
        _core.draw_weighted(self.partition, key, np.empty((0, 0)), logs, is_open)
        logs, share = logs[is_open], self.open_share
        if len(logs) < _ENOUGH or not share:
            # The open cells hold between nothing and their small bound.
            return LogEstimate(
                self.partition.log_bound + math.log1p(-share / 2), share / 2 * (share > 1e-15), True
            )
        weights, log_scale = (
            np.exp(logs - logs.max()),
            self.partition.log_bound + math.log(share) + logs.max(),
        )
        log = float(np.logaddexp(self.partition.log_listed, log_scale + math.log(weights.mean())))
        error = math.exp(log_scale - log) * float(weights.std()) / math.sqrt(len(logs))
        return LogEstimate(
            max(log, self.log_known), error, effective_count(weights) >= _ENOUGH or share < 1e-3
        )


def log_mass(gaussian: Gaussian, centre: Floats, key: int, punctured: bool = False) -> LogEstimate:
    """The sum of the weights of all points, or of all but the origin, within the span."""
    cells, count = Cells(gaussian, centre, punctured), 1024
    while True:
        estimate = cells.mass(count, _parallel.subkey(key, count))
        spent = count * gaussian.sweep_seconds + cells.nodes * NODE_SECONDS
        # Equal weights do not prove that there are no rare heavy ones, unless the bound is near.
        tight = cells.partition.log_bound - estimate.log < 1e-9
        if tight or spent > 0.02:
            return estimate
        count *= 2
        if cells.can_grow:
            cells.grow()
