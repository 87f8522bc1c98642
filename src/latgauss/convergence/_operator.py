"""The exact transition operator of a Gibbs sweep on a small lattice."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._cached import cached_property
from .._errors import InputError
from .._types import Floats, Integers
from ..lattice import Lattice, as_lattice
from ._spectrum import spectral_radius
from ._support import TAIL, blocks, classes, support

_MOST_DENSE_STATES = 6000
_MOST_DOUBLINGS = 40


class TransitionOperator:
    """One sweep, on the points whose weight is at least `tail` times the largest.

    A `start` is a vector of coefficients. By default it is the lattice-reduction-aided Babai point.

    >>> round(TransitionOperator([[1, 0.5], [0, 1]], 2.0).rate, 6)
    0.2
    """

    def __init__(
        self,
        lattice: Lattice | ArrayLike,
        sigma: float,
        center: ArrayLike | None = None,
        *,
        split: int | None = None,
        tail: float = TAIL,
    ) -> None:
        from scipy.sparse import csr_array

        lattice = as_lattice(lattice)
        self._law = law = support(lattice, sigma, center, tail)
        # An update forgets which state of a class the chain is in, and redraws it from the law.
        self._updates: list[tuple[Any, Any]] = []
        order, every = blocks(lattice.rank, split), np.arange(len(law.states))
        for block in order:
            labels = classes(law.states, block, dense=block is order[-1])
            self._masses = np.bincount(labels, law.probabilities)
            forget = csr_array((np.ones(len(labels)), (every, labels)))
            self._updates.append(
                (forget, csr_array((law.probabilities / self._masses[labels], (labels, every))))
            )

    @property
    def states(self) -> Integers:
        """Coefficients (states, n), most probable first."""
        return self._law.states.copy()

    @property
    def stationary(self) -> Floats:
        """The lattice Gaussian on `states`."""
        return self._law.probabilities.copy()

    def _sweep(self, rows: Any) -> Floats:
        """From laws on the states to those on the last update's classes, which fix the rest."""
        for forget, redraw in self._updates[:-1]:
            rows = (rows @ forget) @ redraw
        return np.asarray((rows @ self._updates[-1][0]).toarray())

    def matrix(self) -> Floats:
        """Entry (i, j) is the probability that a sweep goes from state i to state j."""
        from scipy.sparse import eye_array

        count = len(self._law.states)
        if count > _MOST_DENSE_STATES:
            raise InputError(
                f"the matrix would have {count:,} rows, and the limit is {_MOST_DENSE_STATES:,}"
            )
        return np.asarray(self._sweep(eye_array(count, format="csr")) @ self._updates[-1][1])

    @cached_property
    def _lumped(self) -> Floats:
        """The same chain on those classes. It has the same nonzero eigenvalues."""
        redraw = self._updates[-1][1]
        return np.vstack([self._sweep(redraw[i : i + 64]) for i in range(0, len(self._masses), 64)])

    @cached_property
    def rate(self) -> float:
        """The factor by which a sweep shrinks the distance from the law, in the long run."""
        root = np.sqrt(self._masses)
        return spectral_radius(root[:, None] * self._lumped / root - np.outer(root, root))

    def _begin(self, start: ArrayLike | None) -> tuple[float, Floats]:
        """The distance at the start, and the law on the classes after one sweep."""
        from scipy.sparse import csr_array

        law = self._law
        point = law.babai if start is None else _checks.integers("start", start)
        if point.shape != law.babai.shape:
            raise InputError(f"start must have shape {law.babai.shape}, got {point.shape}")
        here = (law.states == point).all(axis=1)
        if not here.any():
            raise InputError(
                "the start is too improbable to be among the states; lower tail, or give another"
            )
        return 1 - float(law.probabilities[here][0]), self._sweep(
            csr_array(here[None].astype(float))
        )[0]

    def _distance(self, masses: Floats) -> float:
        return float(abs(masses - self._masses).sum() / 2)

    def total_variation(self, sweeps: int, start: ArrayLike | None = None) -> Floats:
        """The distance from the law after 0, 1, ..., `sweeps` sweeps."""
        first, masses = self._begin(start)
        distances = [first]
        for _ in range(_checks.whole("sweeps", sweeps, 0, 10**7)):
            distances.append(self._distance(masses))
            masses = masses @ self._lumped
        return np.array(distances)

    def mixing_time(self, epsilon: float = 0.25, start: ArrayLike | None = None) -> float:
        """The fewest sweeps, at least 1, that bring that distance to `epsilon`; inf past 2^40."""
        epsilon, masses = _checks.number("epsilon", epsilon, 1e-12, 1), self._begin(start)[1]
        if self._distance(masses) <= epsilon:
            return 1
        # The distance never rises, so go on in strides that double when many have not sufficed.
        sweeps, powers = 1, [self._lumped]
        while self._distance(ahead := masses @ powers[-1]) > epsilon:
            masses, sweeps = ahead, sweeps + (1 << len(powers) - 1)
            if sweeps >> len(powers) >= 64:
                if len(powers) > _MOST_DOUBLINGS - 7:
                    return math.inf
                powers.append(powers[-1] @ powers[-1])
        for exponent in reversed(range(len(powers) - 1)):
            if self._distance(ahead := masses @ powers[exponent]) > epsilon:
                masses, sweeps = ahead, sweeps + (1 << exponent)
        return sweeps + 1

    def cvp_complexity(self, epsilon: float = 0.25, start: ArrayLike | None = None) -> float:
        """The mixing time over the probability of the closest point (Section V)."""
        return self.mixing_time(epsilon, start) / float(self._law.probabilities[0])
