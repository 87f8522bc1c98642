"""Integer least squares, as in GNSS ambiguity resolution."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core
from ._decorrelated import Decorrelated, PartialFix
from ._errors import InputError
from ._limits import MOST_VECTORS, require_at_most, require_memory
from ._results import Result
from ._types import Floats, Integers, Seed
from .decoding import closest_vectors

__all__ = ["Fix", "PartialFix", "integer_least_squares"]

# Past this many nodes, about a millisecond, the general decoder takes over.
_QUICK_NODES = 300_000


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
    ([[1, -1], [2, 0]], 1.077)
    """
    deadline, k = _checks.deadline(time_limit), _checks.whole("candidates", candidates, 1)
    floats = _doubles("estimate", estimate)
    require_at_most("the number of ambiguities", floats.size, MOST_VECTORS)
    matrix = _doubles("covariance", covariance)
    n, listed = floats.size, max(k, 2)
    if floats.ndim != 1 or not n or matrix.shape != (n, n):
        raise InputError(
            f"estimate must be (n,) and covariance (n, n), got {floats.shape} and {matrix.shape}"
        )
    require_memory(64 * listed * n, "the candidates")

    frame, best, norms = np.empty((2 * n + 2, n)), np.empty((listed, n), np.int64), np.empty(listed)
    rate, certified = _core.integer_least_squares(floats, matrix, _QUICK_NODES, frame, best, norms)
    if certified and min_success_rate is None and bie is False:
        return _fix(best, norms, k, rate, True)

    problem = (
        Decorrelated.carefully(floats, matrix) if rate < 0 else Decorrelated.unpack(floats, frame)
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
