"""BKZ before enumeration, for as long as it pays."""

import time

import numpy as np

from .._enumeration import expected_nodes
from .._frame import Frame
from .._types import Floats
from ..lattice import Lattice
from ..reduction import bkz_tours, lll
from ._decoder import Problem

# Nominal, so that choices do not depend on a clock. About the true time with AVX-512.
NODE_SECONDS = 4e-9

# Past this ratio of Gram-Schmidt norms, a change of basis in doubles would lose the short ones.
_WIDEST_SPREAD = 1e6

_TOURS = 4
# The most of the remaining time that reduction may take.
_SHARE = 0.4


def _tour_seconds(rank: int, block_size: int) -> float:
    """Fitted to pruned tours on random lattices of rank 40 to 100."""
    return 2e-4 + _TOURS * rank * 2e-6 * (rank / 40 + 2 ** ((block_size - 20) / 3))


def strengthen(problem: Problem, squared_radii: Floats) -> Frame | None:
    """A frame of the working lattice itself in a better basis, or None if that would not pay."""
    frame, began = problem.frame, time.monotonic()
    until = began + _SHARE * problem.seconds_left
    typical = np.sort(squared_radii)[[len(squared_radii) // 2]]
    if frame.longest > _WIDEST_SPREAD * frame.shortest:
        return None
    lattice = reduced = None
    norms = frame.norms
    for size in range(12, frame.rank + 1, 6):
        search = len(squared_radii) * expected_nodes(norms, typical)[0] * NODE_SECONDS
        if search < 5 * _tour_seconds(frame.rank, size) or time.monotonic() >= until:
            break
        lattice = lattice or Lattice(frame.factor.T)
        reduced = bkz_tours(reduced or lll(lattice), size, 0.99, _TOURS, True, until)[0]
        norms = abs(np.diagonal(reduced._doubles.factor)) * 2.0**reduced._doubles.exponent
    return Frame(lattice, reduced) if lattice else None
