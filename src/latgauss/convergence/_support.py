"""The points that hold nearly all of a small lattice's mass, and correlations between blocks."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _enumeration
from .._errors import InputError
from .._types import Array, Floats, Integers
from ..lattice import Lattice, as_lattice
from ..sampling._gaussian import Gaussian

_MOST_STATES = 200_000
_MOST_CLASSES = 3000

TAIL = 1e-16


@dataclass(frozen=True)
class Support:
    """Coefficients in the caller's basis, most probable first, and their probabilities."""

    states: Integers
    probabilities: Floats
    babai: Integers


def _too_large(what: str) -> InputError:
    return InputError(
        f"this law is too large for exact analysis: {what}. Lower sigma, raise tail, or use "
        "predicted_rate and estimated_rate"
    )


def support(
    lattice: Lattice, sigma: float, center: ArrayLike | None, tail: float, seconds: float = 5.0
) -> Support:
    """Every point whose weight is at least `tail` times the largest."""
    if lattice.rank < lattice.basis.shape[1]:
        raise InputError("a Gibbs chain needs independent basis vectors; use lll(lattice)")
    gaussian = Gaussian(lattice, sigma, None, True)
    frame, (located, lead) = gaussian.frame, gaussian.locate("center", center)
    if lead:
        raise InputError(f"center must be one point, got a batch of shape {lead}")
    centre, reach = (
        located.centres[0],
        -2 * gaussian.sigma**2 * math.log(_checks.number("tail", tail, 0, 1)),
    )
    babai = float(centre @ centre) * (1 + 1e-9) + reach
    if _enumeration.log_expected_nodes(frame.norms, babai).max() > math.log(1000 * _MOST_STATES):
        raise _too_large(f"it has over {_MOST_STATES:,} states")
    least = _enumeration.nearest(frame.factor, centre, 1, babai, seconds).costs.min(initial=babai)
    listed = _enumeration.nearest(
        frame.factor, centre, _MOST_STATES, least * (1 + 1e-9) + reach, seconds
    )
    if not listed.complete or len(listed.costs) == _MOST_STATES:
        raise _too_large(f"it has over {_MOST_STATES:,} states")
    weights = np.exp((listed.costs[0] - listed.costs) / (2 * gaussian.sigma**2))
    states = frame.to_coefficients(located.anchors, np.vstack([np.zeros(frame.rank), listed.steps]))
    if states.dtype == object:
        raise _too_large("its coefficients do not fit 64 bits")
    return Support(states[1:], weights / weights.sum(), states[0])


def blocks(rank: int, split: int | None) -> list[slice]:
    """The blocks of a sweep, in the order of their updates."""
    if split is None:
        return [slice(i, i + 1) for i in reversed(range(rank))]
    return [slice(_checks.whole("split", split, 1, rank - 1), rank), slice(0, split)]


def classes(states: Integers, free: slice, dense: bool = False) -> Array:
    """A number for each state, shared by those that differ only in the `free` coordinates."""
    rest = np.delete(states, free, axis=1)
    labels = (
        np.unique(rest, axis=0, return_inverse=True)[1].ravel()
        if rest.size
        else np.zeros(len(states), int)
    )
    if dense and labels.max() >= _MOST_CLASSES:
        raise _too_large(
            f"its operator has order {labels.max() + 1:,}, and the limit is {_MOST_CLASSES:,}"
        )
    return labels


def hgr_correlation(
    lattice: Lattice | ArrayLike,
    sigma: float,
    center: ArrayLike | None = None,
    *,
    split: int = 1,
    tail: float = TAIL,
) -> float:
    """The HGR maximal correlation of the first `split` coordinates and the rest.

    It is the second singular value of p(a, b) / sqrt(p(a) p(b)).
    """
    lattice = as_lattice(lattice)
    law = support(lattice, sigma, center, tail)
    first, second = (
        classes(law.states, block, dense=True) for block in blocks(lattice.rank, split)
    )
    joint = np.zeros((first.max() + 1, second.max() + 1))
    joint[first, second] = law.probabilities
    roots = np.outer(np.sqrt(joint.sum(axis=1)), np.sqrt(joint.sum(axis=0)))
    centred = joint / roots - roots
    short = centred if len(centred) <= len(centred.T) else centred.T
    return math.sqrt(min(max(float(np.linalg.eigvalsh(short @ short.T)[-1]), 0), 1))
