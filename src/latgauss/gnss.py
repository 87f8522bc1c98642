"""Integer least squares, as in GNSS ambiguity resolution."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core, _exact
from ._errors import InputError
from ._frame import Frame
from ._limits import MOST_VECTORS, require_at_most, require_memory
from ._results import Result
from ._types import Floats, Integers, Seed
from .convergence._support import support
from .decoding import closest_vector, closest_vectors
from .lattice import Lattice
from .sampling import sample

__all__ = ["Fix", "PartialFix", "integer_least_squares"]

# Past this many nodes, about a millisecond, the general decoder takes over.
_QUICK_NODES = 300_000
_FARTHEST = 2.0**50
_BIE_DRAWS = 20_000


@dataclass(frozen=True, eq=False, repr=False)
class PartialFix(Result):
    """`count` decorrelated ambiguities fixed as `combinations @ a == values`.

    `estimate` and `covariance` are those of all the ambiguities, given that.
    """

    count: int
    combinations: Integers
    values: Integers
    estimate: Floats
    covariance: Floats
    success_rate: float
    certified: bool


@dataclass(frozen=True, eq=False, repr=False)
class Fix(Result):
    """Integer `candidates` (k, n) and their `squared_norms` (k,), best first.

    `ratio` is the second norm over the first, and infinite if that is 0. `success_rate` is that of
    bootstrapping after decorrelation, a lower bound on that of the best candidate. `certified`
    promises that no other vector is nearer than the last candidate.

    `partial`, and `bie` with its standard errors `bie_error`, are None unless they were asked for.
    """

    candidates: Integers
    squared_norms: Floats
    ratio: float
    success_rate: float
    certified: bool
    partial: PartialFix | None = None
    bie: Floats | None = None
    bie_error: Floats | None = None


@dataclass(frozen=True)
class _Decorrelated:
    """The ambiguities `origin + z @ transform` have the squared norm `|r @ z - centre|**2`."""

    r: Floats
    transform: Floats
    origin: Floats
    centre: Floats

    @staticmethod
    def unpack(estimate: Floats, frame: Floats) -> "_Decorrelated":
        """See cpp/lattice/integer_least_squares.hpp."""
        factor, transform = np.split(frame[:-2], 2)
        return _Decorrelated(
            factor.T, transform, np.rint(estimate) + frame[-2] @ transform, frame[-1]
        )

    @staticmethod
    def carefully(estimate: Floats, covariance: Floats) -> "_Decorrelated":
        """For what the kernel declines: names what is wrong, or reduces in exact arithmetic."""
        if (abs(_checks.finite("estimate", estimate)) >= _FARTHEST).any():
            raise InputError(
                "estimate is limited to 2^50 in size, past which a double has no fraction"
            )
        basis = np.linalg.inv(
            _checks.cholesky("covariance", _checks.finite("covariance", covariance))
        )
        frame, rounded = Frame.of(Lattice(basis)), np.rint(estimate)
        located, transform = (
            frame.locate("estimate", (estimate - rounded)[None] @ basis.T),
            frame.transform.T,
        )
        origin = (
            rounded
            + _checks.floats(
                "estimate", frame.to_coefficients(located.anchors, np.zeros((1, frame.rank)))
            )[0]
        )
        return _Decorrelated(
            frame.outward(frame.factor).T,
            transform.astype(float),
            origin,
            frame.outward(located.centres[0]),
        )

    def success_rates(self) -> Floats:
        """For the last 0, 1, ..., n coordinates, which are the first to be fixed."""
        return np.asarray(
            np.cumprod(
                [1, *(math.erf(abs(norm) / math.sqrt(8)) for norm in np.diagonal(self.r)[::-1])]
            )
        )

    def partial(self, least_rate: float, seconds: float) -> PartialFix:
        rates = self.success_rates()
        count, n = int((rates >= least_rate).sum()) - 1, len(self.r)
        free, z, certified = n - count, np.zeros(n), True
        if count:
            found = closest_vector(
                self.r[free:, free:], self.centre[free:], time_limit=seconds, threads=1
            )
            z[free:], certified = found.coefficients, found.certified
        inverse = np.linalg.inv(self.r[:free, :free])
        z[:free] = inverse @ (self.centre - self.r @ z)[:free]
        root = self.transform[:free].T @ inverse
        combinations = _exact.inverse(self.transform.astype(np.int64).T)[free:]
        values = combinations.astype(object) @ self.origin.astype(np.int64) + z[free:].astype(
            np.int64
        )
        estimate = self.origin + z @ self.transform
        return PartialFix(
            count,
            combinations,
            _checks.narrow(values),
            estimate,
            root @ root.T,
            float(rates[count]),
            certified,
        )

    def bie(self, seed: Seed, threads: int | None) -> tuple[Floats, Floats]:
        """The mean of the lattice Gaussian, and its standard error."""
        lattice = Lattice(self.r)
        try:
            law = support(lattice, 1.0, self.centre, 1e-14, seconds=0.2)
        except InputError:
            draws = sample(lattice, 1.0, self.centre, _BIE_DRAWS, seed=seed, threads=threads)
            offsets = draws.coefficients @ self.transform
            # An ambiguity that never varied could still differ in about one draw.
            errors = np.sqrt((offsets.var(axis=0) + 1 / draws.ess) / draws.ess)
            return self.origin + offsets.mean(axis=0), errors if draws.trusted else np.full_like(
                errors, np.inf
            )
        return self.origin + law.probabilities @ law.states @ self.transform, np.zeros(len(self.r))


def _doubles(name: str, value: ArrayLike) -> Floats:
    # The kernel checks the entries, so an array of the right type costs nothing here.
    if type(value) is np.ndarray and value.dtype == np.float64:
        return np.ascontiguousarray(value)
    return np.ascontiguousarray(_checks.floats(name, value))


def integer_least_squares(
    estimate: ArrayLike,
    covariance: ArrayLike,
    candidates: int = 2,
    *,
    min_success_rate: float | None = None,
    bie: bool = False,
    time_limit: float | None = 10.0,
    seed: Seed = None,
    threads: int | None = None,
) -> Fix:
    """The integer vectors a that minimise `(a - estimate) @ inv(covariance) @ (a - estimate)`.

    `min_success_rate` adds a partial fix of as many ambiguities as that rate allows. `bie` adds the
    best integer equivariant estimate. `time_limit` bounds the searches, in seconds.

    >>> fix = integer_least_squares([1.3, -0.4], [[0.5, 0.48], [0.48, 0.5]])
    >>> fix.candidates.tolist(), round(fix.ratio, 3)
    ([[1, -1], [2, 0]], 1.074)
    """
    deadline, k = _checks.deadline(time_limit), _checks.whole("candidates", candidates, 1)
    floats, matrix = _doubles("estimate", estimate), _doubles("covariance", covariance)
    n, listed = floats.size, max(k, 2)
    if floats.ndim != 1 or not n or matrix.shape != (n, n):
        raise InputError(
            f"estimate must be (n,) and covariance (n, n), got {floats.shape} and {matrix.shape}"
        )
    require_at_most("the number of ambiguities", n, MOST_VECTORS)
    require_memory(64 * listed * n, "the candidates")

    frame, best, norms = np.empty((2 * n + 2, n)), np.empty((listed, n), np.int64), np.empty(listed)
    rate, certified = _core.integer_least_squares(floats, matrix, _QUICK_NODES, frame, best, norms)
    if certified and min_success_rate is None and bie is False:
        return _fix(best, norms, k, rate, True)

    problem = (
        _Decorrelated.carefully(floats, matrix) if rate < 0 else _Decorrelated.unpack(floats, frame)
    )
    if not certified:
        seconds = max(deadline - time.monotonic(), 0) / (1 if min_success_rate is None else 2)
        found = closest_vectors(
            problem.r, problem.centre, listed, time_limit=seconds, threads=threads
        )
        best = (problem.origin + found.coefficients @ problem.transform).astype(np.int64)
        norms, certified = found.distance**2, found.certified
    fix = _fix(best, norms, k, float(problem.success_rates()[-1]), certified)
    if min_success_rate is not None:
        least = _checks.number("min_success_rate", min_success_rate, 0, 1, closed=True)
        fix = replace(fix, partial=problem.partial(least, max(deadline - time.monotonic(), 0)))
    if _checks.flag("bie", bie):
        mean, errors = problem.bie(seed, threads)
        fix = replace(fix, bie=mean, bie_error=errors)
    return fix


def _fix(best: Integers, norms: Floats, k: int, rate: float, certified: bool) -> Fix:
    first, second = norms.item(0), norms.item(1)
    return Fix(best[:k], norms[:k], second / first if first else math.inf, rate, certified)
