"""Enumeration of lattice points, for Python callers (see cpp/lattice/enumerate.hpp)."""

import math
from dataclasses import dataclass

import numpy as np

from . import _core
from ._types import Floats


@dataclass(frozen=True)
class Listed:
    """Points, nearest first. `complete` says that the search ran to its end."""

    steps: Floats
    costs: Floats
    complete: bool


def nearest(
    factor: Floats,
    centre: Floats,
    count: int,
    squared_radius: float,
    seconds: float,
    *,
    pruning: Floats | None = None,
    symmetric: bool = False,
    share: tuple[int, int, int] = (0, 1, 0),
) -> Listed:
    """Up to `count` points z with `|R z - centre|**2` below a radius."""
    steps, costs = np.empty((count, len(factor))), np.empty(count)
    scope = (
        np.empty(0) if pruning is None else pruning,
        symmetric,
        *share,
        2**62,
        np.empty((0, 0)),
    )
    found, complete = _core.nearest_points(
        factor, centre, squared_radius, scope, seconds, steps, costs
    )
    return Listed(steps[:found], costs[:found], complete)


def log_ball_volumes(n: int) -> Floats:
    """Of the unit balls of dimension 1 to n."""
    return np.array([k / 2 * math.log(math.pi) - math.lgamma(k / 2 + 1) for k in range(1, n + 1)])


def log_expected_nodes(norms: Floats, squared_radius: float) -> Floats:
    """The Gaussian heuristic for the nodes of an unpruned search at each depth, from 1 to n."""
    logs = np.cumsum(math.log(max(squared_radius, 1e-300)) / 2 - np.log(norms[::-1]))
    return log_ball_volumes(len(norms)) + logs
