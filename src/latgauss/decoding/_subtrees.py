"""One enumeration, shared out over threads."""

import math
from dataclasses import replace

import numpy as np

from .. import _core, _enumeration, _parallel
from .._enumeration import Listed, Scope
from .._types import Floats
from ._decoder import Problem

_NODES_A_PART = 1e6
_MOST_PARTS = 1024


def enumerate_in_parts(
    problem: Problem,
    centre: Floats,
    count: int,
    squared_radius: float,
    scope: Scope,
    log_nodes: Floats,
) -> Listed:
    """The `count` nearest points within a scope that has about `log_nodes` at each depth.

    The parts of a wave all start from the same radius, so that no tie is decided by timing.
    """
    rank = problem.frame.rank
    parts = int(
        min(math.exp(min(float(np.logaddexp.reduce(log_nodes)), 50)) / _NODES_A_PART, _MOST_PARTS)
    )
    wide = np.flatnonzero(log_nodes[:-1] > math.log(64 * parts + 1))
    if parts < 2 or not len(wide):
        return _enumeration.nearest(
            problem.frame.factor, centre, count, squared_radius, problem.seconds_left, scope
        )
    split, best = rank - 1 - int(wide[0]), Listed(np.empty((0, rank)), np.empty(0), True)
    for wave in _parallel.slices(parts, max(parts // 8, 8)):
        if problem.seconds_left <= 0:
            return replace(best, complete=False)
        radius = best.costs[-1] * (1 - _core.TIE) if len(best.costs) == count else squared_radius

        def search(part: int, radius: float = radius) -> Listed:
            own = replace(scope, share=(split, parts, part))
            return _enumeration.nearest(
                problem.frame.factor, centre, count, radius, problem.seconds_left, own
            )

        best = merged(
            [best, *_parallel.run(search, range(wave.start, wave.stop), problem.threads)], count
        )
    return best


def merged(lists: list[Listed], count: int) -> Listed:
    """The nearest of several lists that have no point in common."""
    costs = np.concatenate([one.costs for one in lists])
    order = np.argsort(costs, kind="stable")[:count]
    steps = np.concatenate([one.steps for one in lists])
    return Listed(steps[order], costs[order], all(one.complete for one in lists))
