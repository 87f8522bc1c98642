"""A lattice Gaussian without its centre, in the working form that the samplers share."""

import numpy as np

from .. import _checks, _core, _exact
from .._cached import cached_property
from .._errors import InputError
from .._frame import Frame, Located, points_of
from .._maps import IntegerMap, RealMap
from .._types import Array, Floats, Integers
from ..lattice import Lattice
from ._integers import WIDEST

# Far below any width at which a second point could matter, and far above underflow.
_NARROWEST = 1e-60


class Gaussian:
    """An ellipsoidal law becomes a round one on the whitened lattice."""

    def __init__(
        self, lattice: Lattice, sigma: float | None, covariance: object, reduce: bool
    ) -> None:
        if sigma is None and covariance is None:
            raise InputError("give sigma, or covariance")
        width = 1.0 if sigma is None else _checks.number("sigma", sigma, 0)
        self.lattice, self._outer = lattice, Frame.of(lattice, reduce)
        self._whitener = None if covariance is None else _whitener(covariance, lattice.dimension)
        self.frame = self._outer
        if self._whitener is not None:
            basis = _checks.floats("basis", self._outer.working.basis)
            self.frame = Frame.of(Lattice(self._whitener @ basis), reduce)
        shortest = self.frame.shortest
        self.sigma = max(self.frame.inward(width), _NARROWEST * shortest)
        if self.sigma > WIDEST * shortest:
            limit = self.frame.outward(np.array(WIDEST * shortest))
            raise InputError(
                f"sigma is {width:.4g}, past the limit of {limit:.4g} for this lattice, which is "
                f"{WIDEST:g} times its shortest Gram-Schmidt norm"
            )

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "klein"}

    @cached_property
    def klein(self) -> _core.Klein:
        return _core.Klein(self.frame.factor, self.sigma)

    @cached_property
    def maps(self) -> tuple[IntegerMap | RealMap, IntegerMap]:
        """From working coefficients to the caller's points, and to the caller's coefficients."""
        if self.frame is self._outer:
            return self.frame.to_points, self.frame.to_coefficients
        inner, still = self.frame.transform.T, np.zeros((self.frame.rank,) * 2)
        kind = IntegerMap if self.lattice.is_integer else RealMap
        return kind(self._outer.to_points(inner, still)), IntegerMap(
            self._outer.to_coefficients(inner, still)
        )

    def whiten(self, points: Array) -> Array:
        """Rows of the caller's space, in that of `frame`."""
        return (
            points
            if self._whitener is None
            else _checks.floats("center", points) @ self._whitener.T
        )

    def locate(self, name: str, points: object) -> tuple[Located, tuple[int, ...]]:
        """A checked batch of points, or the origin for None, and its leading shape."""
        given = np.zeros(self.lattice.dimension, np.int64) if points is None else points
        rows, lead = points_of(self.lattice, name, given)
        return self.frame.locate(name, self.whiten(rows)), lead

    def steps_to(self, name: str, coefficients: Integers, anchor: Integers) -> Floats:
        """Rows of coefficients in the caller's basis, as working steps from an anchor."""
        basis = self.lattice.basis.T
        points = (
            _exact.product(coefficients, basis) if self.lattice.is_integer else coefficients @ basis
        )
        steps = self.locate(name, points)[0].anchors.astype(object) - anchor
        if _exact.magnitude(steps) > 2**48:
            raise InputError(f"{name} is too far from the centre: the limit is 2^48 steps")
        return np.asarray(steps, np.float64, order="C")

    def log_weights(self, centre: Floats, steps: Floats) -> Floats:
        """Of points given as steps, leaving out what lies off the span."""
        scaled = (self.frame.images(steps) - centre) / self.sigma
        return np.asarray(np.einsum("ij,ij->i", scaled, scaled) / -2)

    @property
    def sweep_seconds(self) -> float:
        """The nominal time of a Klein draw or a Gibbs sweep.

        Choices rest on this count and never on a clock, so that a seed fixes the result. It is
        about the true time on one core with AVX-512.
        """
        return 1e-9 * self.frame.rank * (6 + self.frame.rank / 50)


def _whitener(covariance: object, dimension: int) -> Floats:
    matrix = _checks.floats("covariance", covariance)
    if matrix.shape != (dimension, dimension):
        raise InputError(
            f"covariance must have shape ({dimension}, {dimension}), got {matrix.shape}"
        )
    return np.linalg.inv(_checks.cholesky("covariance", matrix))
