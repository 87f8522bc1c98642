"""Search by dynamic programming, for lattices so symmetric that enumeration drowns in ties.

Two nodes of one depth have the same future if their residuals differ by a vector of the lattice
that remains, so only the cheaper need be kept. In root lattices very few classes are left.
"""

import numpy as np

from .. import _core
from .._frame import Frame
from .._types import Floats
from ._decoder import Problem

_MOST_CLASSES = 4096
_MOST_CHILDREN = 32
# Residuals that agree to this share of the shortest Gram-Schmidt norm count as equal.
_GRID = 1e-11


def is_symmetric(frame: Frame) -> bool:
    """Whether the basis vectors have so few different lengths that classes are likely to merge."""
    lengths = np.diagonal(frame.gram)
    return 4 * len(np.unique(np.round(lengths / lengths.min(), 9))) <= frame.rank


def _class_marks(factor: Floats, residuals: Floats, grid: float) -> Floats:
    """Equal for residuals of one class. An odd shift keeps them off the edges of Babai's cell."""
    rng = np.random.default_rng(0)
    shifted = residuals + rng.uniform(0.01, 0.1, len(factor)) * np.diagonal(factor)
    steps, reduced = np.empty((2, *shifted.shape))
    _core.babai(np.ascontiguousarray(factor), shifted @ factor.T, steps, reduced)
    return np.asarray(
        np.rint(reduced / grid).astype(np.int64) @ rng.integers(2**63, size=len(factor))
    )


def trellis_search(problem: Problem, centre: Floats, squared_radius: float) -> Floats | None:
    """The closest point within the radius as one row, or no row; None for too many classes."""
    factor = problem.frame.factor
    steps, residuals, costs = np.empty((1, 0)), centre[None], np.zeros(1)
    for i in reversed(range(len(factor))):
        norm = factor[i, i]
        reach = int(np.sqrt(squared_radius) / abs(norm) + 0.5)
        if len(costs) > _MOST_CLASSES or reach > _MOST_CHILDREN or problem.seconds_left <= 0:
            return None
        values = np.rint(residuals[:, i, None] / norm) + np.arange(-reach, reach + 1)
        totals = costs[:, None] + (residuals[:, i, None] - norm * values) ** 2
        parents, children = np.nonzero(totals < squared_radius)
        kept = np.argsort(totals[parents, children], kind="stable")
        parents, children = parents[kept], children[kept]
        chosen = values[parents, children, None]
        residuals = residuals[parents, :i] - chosen * factor[i, :i]
        marks = (
            _class_marks(factor[:i, :i], residuals, _GRID * problem.frame.shortest)
            if i
            else 0 * kept
        )
        firsts = np.unique(marks, return_index=True)[1]
        steps = np.hstack([chosen, steps[parents]])[firsts]
        residuals, costs = residuals[firsts], totals[parents, children][firsts]
    return steps
