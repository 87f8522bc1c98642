"""The flatness factor and the smoothing parameter, from the mass of the dual lattice."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._frame import Frame
from .._types import Seed
from ..lattice import Lattice, as_lattice
from ._gaussian import Gaussian
from ._mass import Estimate, LogEstimate, log_mass


class _Dual:
    """Flatness is the dual's mass off the origin at width 1 / (2 pi sigma)."""

    def __init__(self, lattice: Lattice, seed: Seed) -> None:
        self.frame, self._key = Frame.of(lattice), _parallel.root_key(seed)
        self._dual = Frame.of(Lattice(np.linalg.inv(self.frame.factor)[:, ::-1])).working
        self.shortest = float(np.linalg.norm(self._dual.basis, axis=0).min())

    def log_flatness(self, sigma: float) -> LogEstimate:
        """For sigma in working units."""
        frame, width = self.frame, 1 / (2 * math.pi * sigma)
        if sigma < 0.02 * frame.longest:
            # The dual is dense in some direction, so the lattice's own mass is the shorter sum.
            own = Gaussian(Lattice(frame.factor.T), sigma, None, True)
            mass = log_mass(own, np.zeros(frame.rank), self._key)
            log = mass.log + float(np.log(frame.norms / (math.sqrt(2 * math.pi) * sigma)).sum())
            if log > 0.1:
                kept = -math.expm1(-log)
                return LogEstimate(log + math.log(kept), mass.error / kept, mass.trusted)
        gaussian = Gaussian(self._dual, width, None, True)
        return log_mass(gaussian, np.zeros(frame.rank), self._key, punctured=True)


def flatness_factor(lattice: Lattice | ArrayLike, sigma: float, *, seed: Seed = 0) -> Estimate:
    """The most by which the mass around any centre differs, relatively, from its mean.

    >>> round(flatness_factor([[1]], 0.5).value, 6)
    0.014384
    """
    dual = _Dual(as_lattice(lattice), seed)
    width = dual.frame.inward(_checks.number("sigma", sigma, 0))
    return dual.log_flatness(width).public("the flatness factor")


def smoothing_parameter(
    lattice: Lattice | ArrayLike, epsilon: float = 2.0**-50, *, seed: Seed = 0
) -> Estimate:
    """The sigma at which the flatness factor is `epsilon`.

    Cryptographers' eta is sqrt(2 pi) times this.

    >>> round(smoothing_parameter([[1]], 0.014384).value, 4)
    0.5
    """
    from scipy.optimize import brentq

    dual = _Dual(as_lattice(lattice), seed)
    goal = math.log(_checks.number("epsilon", epsilon, 0, 1))

    def excess(log_sigma: float) -> float:
        return dual.log_flatness(math.exp(log_sigma)).log - goal

    # Here one pair of dual vectors alone makes up epsilon, so the answer is no smaller.
    low = math.log((math.log(2) - goal) / (2 * (math.pi * dual.shortest) ** 2)) / 2 - 1e-3
    high = low + 0.2
    while excess(high) > 0:
        low, high = high, high + 0.2
    root = float(brentq(excess, low, high, xtol=1e-9))
    at_root, slope = dual.log_flatness(math.exp(root)), abs(excess(root + 0.01)) / 0.01
    log = root + dual.frame.exponent * math.log(2)
    return LogEstimate(log, at_root.error / slope, at_root.trusted).public(
        "the smoothing parameter"
    )
