"""Enumeration of lattice points, for Python callers (see cpp/lattice/enumerate.hpp)."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from . import _core
from ._types import Floats


@dataclass(frozen=True)
class Listed:
    """Points, nearest first. `complete` says that the search ran to its end."""

    steps: Floats
    costs: Floats
    complete: bool


@dataclass(frozen=True)
class Scope:
    """Which part of the tree to search."""

    pruning: Floats | None = None
    symmetric: bool = False
    share: tuple[int, int, int] = (0, 1, 0)  # the split, the number of parts, and this part
    most_nodes: int = 2**62

    def packed(self) -> tuple[Floats, bool, int, int, int, int, Floats]:
        pruning = np.empty(0) if self.pruning is None else self.pruning
        return pruning, self.symmetric, *self.share, self.most_nodes, np.empty((0, 0))


WHOLE = Scope()


def nearest(
    factor: Floats,
    centre: Floats,
    count: int,
    squared_radius: float,
    seconds: float,
    scope: Scope = WHOLE,
) -> Listed:
    """Up to `count` points z with `|R z - centre|**2` below a radius."""
    steps, costs = np.empty((count, len(factor))), np.empty(count)
    found, complete = _core.nearest_points(
        factor, centre, squared_radius, scope.packed(), seconds, steps, costs
    )
    return Listed(steps[:found], costs[:found], complete)


def linear_pruning(n: int, headroom: float) -> Floats:
    """Shares of the squared radius in proportion to the depth."""
    shares = np.empty(n)
    _core.linear_pruning(headroom, shares)
    return shares


@cache
def log_ball_volumes(n: int) -> Floats:
    """Of the unit balls of dimension 1 to n."""
    return np.array([k / 2 * math.log(math.pi) - math.lgamma(k / 2 + 1) for k in range(1, n + 1)])


def log_expected_nodes(norms: Floats, squared_radius: Floats | float) -> Floats:
    """The Gaussian heuristic for the nodes of an unpruned search at each depth (last axis)."""
    logs = np.log(np.maximum(squared_radius, 1e-300))[..., None] / 2 - np.log(norms[::-1])
    return np.asarray(log_ball_volumes(len(norms)) + np.cumsum(logs, axis=-1))


def expected_reach(norms: Floats, points: float = 1) -> float:
    """The squared radius within which the Gaussian heuristic expects that many points."""
    return float(_core.expected_reach(norms) * points ** (2 / len(norms)))
