"""The best points known, and the enumerations that improve and prove them."""

import time
from dataclasses import replace

import numpy as np

from .. import _core, _enumeration, _parallel
from .._enumeration import Scope, expected_nodes
from .._frame import Frame
from .._types import Array, Floats
from ._decoder import TOLERANCE, Problem
from ._pruning import beam_pruning
from ._strengthen import NODE_SECONDS
from ._subtrees import enumerate_in_parts
from ._trellis import is_symmetric, trellis_search

# Nodes for a first look at each target, and for a proof that is not worth sharing out.
_GLANCE, SMALL_PROOF = 10_000, 1_000_000

# A proof starts once the pruned searches have cost this share of it.
_PREPARATION = 0.02


class Incumbents:
    """The best steps so far for each centre of a problem."""

    def __init__(self, problem: Problem, shortest: bool) -> None:
        self.problem, self.scope = problem, Scope(symmetric=shortest)
        self.steps = np.zeros_like(problem.centres)
        if shortest:
            self.steps[0, np.diagonal(problem.frame.gram).argmin()] = 1
        distances = problem.distances(self.steps if shortest else None)
        self.costs, self.proven = distances**2, problem.proves(distances) & (not shortest)

    def unproven(self) -> Array:
        """The centres that are still open."""
        return (~self.proven).nonzero()[0]

    def _batch(self, rows: Array, scope: Scope) -> Array:
        """Search some centres, each on one thread. Tells which searches ran to their end."""
        problem, complete = self.problem, np.zeros(len(rows), bool)

        def run(part: slice) -> None:
            _core.improve_points(
                problem.frame.factor,
                problem.centres,
                rows[part],
                scope.packed(),
                problem.seconds_left,
                self.steps,
                self.costs,
                complete[part],
            )

        _parallel.run(run, _parallel.slices(len(rows), max(len(rows) // 128, 4)), problem.threads)
        return complete

    def glance(self) -> None:
        """A short pruned search, which usually finds a tight radius."""
        rank = self.problem.frame.rank
        if rank > 12:
            pruning = _enumeration.linear_pruning(rank, 0.1)
            self._batch(self.unproven(), Scope(pruning, self.scope.symmetric, most_nodes=_GLANCE))

    def prove_small(self, most_nodes: float) -> None:
        """Finish the centres whose searches promise to be short."""
        rows = self.unproven()
        if self.problem.frame.rank > 12:
            rows = rows[expected_nodes(self.problem.frame.norms, self.costs[rows]) < most_nodes]
        scope = Scope(None, self.scope.symmetric, most_nodes=int(10 * most_nodes))
        self.proven[rows] = self._batch(rows, scope)

    def _enumerate(self, problem: Problem, row: int, scope: Scope, log_nodes: Floats) -> bool:
        found = enumerate_in_parts(
            problem,
            problem.centres[row],
            1,
            self.costs[row] * (1 - TOLERANCE / 2),
            scope,
            log_nodes,
        )
        if len(found.costs):
            self.steps[row], self.costs[row] = found.steps[0], found.costs[0]
        return found.complete

    def prove_by_classes(self) -> None:
        """Finish the centres for which dynamic programming works."""
        problem = self.problem
        if self.scope.symmetric or self.proven.all() or not is_symmetric(problem.frame):
            return
        for row in self.unproven():
            found = trellis_search(
                problem, problem.centres[row], self.costs[row] * (1 - TOLERANCE / 2)
            )
            if found is None:
                return
            self.proven[row] = True
            if len(found):
                self.steps[row] = found[0]
                self.costs[row] = ((problem.frame.images(found) - problem.centres[row]) ** 2).sum()

    def persist(self, row: int, deadline: float, insist: bool) -> None:
        """Ever wider pruned searches, until a proof is in reach or the time is up."""
        problem, norms, width = (
            replace(self.problem, deadline=deadline),
            self.problem.frame.norms,
            100.0,
        )
        while problem.seconds_left > 0:
            proof = float(expected_nodes(norms, self.costs[row : row + 1])[0])
            feasible = insist or proof * NODE_SECONDS < 2 * problem.seconds_left * problem.threads
            if width * len(norms) > proof * (_PREPARATION if feasible else 1):
                log_nodes = _enumeration.log_expected_nodes(norms, self.costs[row])
                self.proven[row] = self._enumerate(problem, row, self.scope, log_nodes)
                return
            pruning, log_nodes = beam_pruning(norms, self.costs[row], width)
            self._enumerate(problem, row, replace(self.scope, pruning=pruning), log_nodes)
            width *= 5

    def finish(self, insist: bool) -> None:
        """Give each open centre its share of the time, and any that is left to those cut short."""
        self.prove_small(SMALL_PROOF)
        for _ in range(2):
            rows = self.unproven()
            for done, row in enumerate(rows.tolist()):
                if self.problem.seconds_left <= 0:
                    return
                self.persist(
                    row, time.monotonic() + self.problem.seconds_left / (len(rows) - done), insist
                )

    def delegate(self, rows: Array, frame: Frame, insist: bool) -> None:
        """Finish some centres in another frame of the same lattice."""
        located = frame.locate("target", self.problem.centres[rows])
        inner = Incumbents(
            replace(self.problem, frame=frame, centres=located.centres), self.scope.symmetric
        )
        known = np.ldexp(self.costs[rows], -2 * frame.exponent)
        inner.costs = np.minimum(inner.costs, known)
        inner.glance()
        inner.finish(insist)
        # The start-up test may have proven a point that only ties with the known one.
        better = inner.costs < known
        steps = frame.to_coefficients(located.anchors, inner.steps)
        self.steps[rows[better]], self.proven[rows] = steps[better], inner.proven
