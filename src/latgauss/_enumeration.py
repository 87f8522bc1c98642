"""Enumeration of lattice points, for Python callers (see cpp/lattice/enumerate.hpp)."""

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


@cache
def linear_pruning(n: int, headroom: float) -> Floats:
    """Shares of the squared radius in proportion to the depth."""
    shares = np.empty(n)
    _core.linear_pruning(headroom, shares)
    shares.flags.writeable = False
    return shares


def log_expected_nodes(norms: Floats, squared_radius: float) -> Floats:
    """The Gaussian heuristic for the nodes of an unpruned search at each depth."""
    logs = np.empty(len(norms))
    _core.log_expected_nodes(norms, squared_radius, logs)
    return logs


def expected_nodes(norms: Floats, squared_radii: Floats) -> Floats:
    """The same for all depths together, in each of several spheres."""
    nodes = np.empty(len(squared_radii))
    _core.expected_nodes(norms, squared_radii, nodes)
    return nodes


def expected_reach(norms: Floats, points: float = 1) -> float:
    """The squared radius within which the Gaussian heuristic expects that many points."""
    return float(_core.expected_reach(norms) * points ** (2 / len(norms)))
