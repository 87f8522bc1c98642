"""Ambiguities in a reduced basis, and the estimators that work there."""

import math
from dataclasses import dataclass

import numpy as np

from . import _checks, _exact
from ._errors import InputError
from ._frame import Frame
from ._results import Result
from ._types import Floats, Integers, Seed
from .convergence._support import support
from .decoding import closest_vector
from .lattice import Lattice
from .sampling import sample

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


@dataclass(frozen=True)
class Decorrelated:
    """The ambiguities `origin + z @ transform` have the squared norm `|r @ z - centre|**2`."""

    r: Floats
    transform: Floats
    origin: Floats
    centre: Floats

    @staticmethod
    def unpack(estimate: Floats, frame: Floats) -> "Decorrelated":
        """See cpp/lattice/integer_least_squares.hpp."""
        factor, transform = np.split(frame[:-2], 2)
        return Decorrelated(
            factor.T, transform, np.rint(estimate) + frame[-2] @ transform, frame[-1]
        )

    @staticmethod
    def carefully(estimate: Floats, covariance: Floats) -> "Decorrelated":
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
        return Decorrelated(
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
