"""The anytime search for closest and shortest vectors."""

from dataclasses import replace

import numpy as np

from .. import _enumeration
from .._frame import Frame
from .._types import Array, Floats
from ..lattice import Lattice
from ._decoder import TOLERANCE, Found, Problem
from ._incumbents import SMALL_PROOF, Incumbents
from ._listing import list_nearest
from ._strengthen import strengthen

# Past this ratio of Gram-Schmidt norms, the tolerance would hide the shorter vectors' part.
_GAP = 1e3

# A Gram-Schmidt coefficient below this is rounding.
_UNLINKED = 1e-13


def _orthogonal_parts(frame: Frame) -> list[Array]:
    """Groups of basis vectors that are orthogonal to all the others."""
    if min(map(abs, frame.factor[:, 0].tolist())) > _UNLINKED * frame.norms[0]:
        return [np.arange(frame.rank)]
    linked = abs(frame.factor) > _UNLINKED * frame.norms
    linked, left, parts = linked | linked.T, np.ones(frame.rank, bool), []
    while left.any():
        part = linked[left.argmax()]
        while ((grown := linked[part].any(axis=0)) != part).any():
            part = grown
        parts.append(np.flatnonzero(part))
        left &= ~part
    return parts


def _restricted(problem: Problem, part: Array, steps: Floats) -> tuple[Problem, Array]:
    """The problem for some coordinates alone, given `steps` in the others, and its anchors."""
    frame = Frame.of(Lattice(problem.frame.factor[np.ix_(part, part)].T))
    located = frame.locate("target", (problem.centres - problem.frame.images(steps))[:, part])
    return replace(problem, frame=frame, centres=located.centres), located.anchors


def _search_part(problem: Problem, part: Array, steps: Floats, insist: bool) -> Array:
    """Set `steps` in some coordinates. Tells where they are proven best, given the others."""
    inner, anchors = _restricted(problem, part, steps)
    found = search(inner, insist)
    steps[:, part] += inner.frame.to_coefficients(anchors, found.steps)
    return found.certified


def _across_gap(problem: Problem, gap: int, state: Incumbents, insist: bool) -> None:
    """Settle the long vectors first. That is a proof where their second choice is already worse."""
    top = np.arange(gap, problem.frame.rank)
    inner, anchors = _restricted(problem, top, state.steps)
    two = list_nearest(inner, 2)
    state.steps[:, top] = inner.frame.to_coefficients(anchors, two.steps[::2])
    proven = _search_part(problem, np.arange(gap), state.steps, insist)
    state.costs = problem.distances(state.steps) ** 2
    second = inner.frame.outward(inner.distances(two.steps[1::2])) ** 2
    state.proven |= proven & two.certified & (second >= state.costs * (1 - TOLERANCE / 2))


def search(problem: Problem, insist: bool = False, shortest: bool = False) -> Found:
    """The closest points to the centres, or the shortest nonzero vector."""
    state, frame = Incumbents(problem, shortest), problem.frame
    skipped = state.proven.copy()
    if skipped.all():
        return Found(state.steps, state.proven, skipped)
    # Ties multiply across orthogonal parts, so each is searched alone. Babai solves a lone vector.
    if not shortest and len(parts := _orthogonal_parts(frame)) > 1:
        proven = np.ones_like(skipped)
        for part in sorted((part for part in parts if len(part) > 1), key=len):
            proven &= _search_part(problem, part, state.steps, insist)
        return Found(state.steps, proven | skipped, skipped)
    if not shortest and frame.longest > _GAP * frame.shortest:
        gaps = np.flatnonzero(frame.norms[1:] > _GAP * np.maximum.accumulate(frame.norms[:-1]))
        if len(gaps):
            _across_gap(problem, int(gaps[-1]) + 1, state, insist)

    state.glance()
    state.prove_small(SMALL_PROOF / 5)
    state.prove_by_classes()
    if len(rows := state.unproven()):
        reach = np.minimum(state.costs[rows], 1.1 * _enumeration.expected_reach(frame.norms))
        if stronger := strengthen(problem, reach):
            state.delegate(rows, stronger, insist)
        else:
            state.finish(insist)
    return Found(state.steps, state.proven, skipped)
