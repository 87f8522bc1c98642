"""The k nearest points."""

from dataclasses import replace

import numpy as np

from .. import _enumeration
from .._enumeration import WHOLE, Listed, Scope
from .._types import Floats
from ._decoder import TOLERANCE, Found, Problem
from ._strengthen import strengthen
from ._subtrees import enumerate_in_parts, merged

_GLANCE = 100_000


def _glance(problem: Problem, centre: Floats, k: int) -> Listed:
    """Always k points, even with no time left: the nearest that a short search meets."""
    rank, nodes = problem.frame.rank, _GLANCE + 2 * k
    scope = Scope(
        pruning=_enumeration.linear_pruning(rank, 0.1) if rank > 24 else None, most_nodes=nodes
    )
    found = _enumeration.nearest(
        problem.frame.factor, centre, k, np.inf, problem.seconds_left, scope
    )
    if len(found.costs) < k:
        steps = np.zeros((k, rank))
        steps[:, 0] = np.arange(k) - k // 2
        line = Listed(steps, ((problem.frame.images(steps) - centre) ** 2).sum(axis=1), False)
        return merged([line], k)
    return replace(found, complete=found.complete and scope.pruning is None)


def _list_one(problem: Problem, centre: Floats, k: int) -> Listed:
    norms, known = problem.frame.norms, _glance(problem, centre, k)
    enough, radius = known.costs[-1] * (1 + TOLERANCE), _enumeration.expected_reach(norms, 1.5 * k)
    while not known.complete and problem.seconds_left > 0:
        radius = min(radius, enough)
        found = enumerate_in_parts(
            problem, centre, k, radius, WHOLE, _enumeration.log_expected_nodes(norms, radius)
        )
        if found.complete and len(found.costs) == k:
            return found
        if not found.complete or radius == enough:
            both = merged([found, known], 2 * k)
            firsts = np.sort(np.unique(both.steps + 0.0, axis=0, return_index=True)[1])[:k]
            return Listed(both.steps[firsts], both.costs[firsts], found.complete)
        radius *= 4 ** (2 / len(norms))
    return known


def list_nearest(problem: Problem, k: int) -> Found:
    """k steps for each centre, one centre after another. The flags are for each centre."""
    frame, count = problem.frame, len(problem.centres)
    reach = np.minimum(
        problem.distances() ** 2 + frame.shortest**2,
        _enumeration.expected_reach(frame.norms, k),
    )
    stronger = strengthen(problem, reach) if count else None
    if stronger:
        located = stronger.locate("target", problem.centres)
        problem = replace(problem, frame=stronger, centres=located.centres)
    lists = [_list_one(problem, centre, k) for centre in problem.centres]
    steps = np.concatenate([np.empty((0, frame.rank)), *(one.steps for one in lists)])
    if stronger:
        steps = stronger.to_coefficients(np.repeat(located.anchors, k, axis=0), steps).astype(
            np.float64
        )
    return Found(steps, np.array([one.complete for one in lists], bool), np.zeros(count, bool))
