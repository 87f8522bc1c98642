"""The entry points for sampling."""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import InputError, warn_untrusted
from .._frame import Located
from .._methods import Registry
from .._types import Seed
from ..lattice import Lattice, as_lattice
from ._auto import Auto
from ._draws import Collector, Draws
from ._exact import Exact
from ._gaussian import Gaussian
from ._gibbs import Gibbs
from ._klein import Klein
from ._mass import Estimate, log_mass
from ._method import Job, Method, Outcome
from ._mhk import Mhk
from ._smwg import Smwg
from ._tempering import Tempering

SAMPLERS = Registry[Method](
    "sampler",
    {
        "auto": Auto,
        "exact": Exact,
        "gibbs": Gibbs,
        "klein": Klein,
        "mhk": Mhk,
        "smwg": Smwg,
        "tempering": Tempering,
    },
)


class Sampler:
    """A lattice Gaussian whose reduction is paid once, for use with many centres.

    A point v has the weight `exp(-|v - center|**2 / (2 sigma**2))`. With `covariance` (m x m) the
    norm is that of its inverse, and sigma defaults to 1.

    >>> sampler = Sampler([[1]], 0.5)
    >>> round(sampler.probability([0]).value, 4), sampler.sample([7.5], size=3).points.shape
    (0.7866, (3, 1))
    """

    def __init__(
        self,
        lattice: Lattice | ArrayLike,
        sigma: float | None = None,
        *,
        covariance: ArrayLike | None = None,
        method: str | Method = "auto",
    ) -> None:
        self._method = SAMPLERS.resolve(method)
        self._gaussian = Gaussian(as_lattice(lattice), sigma, covariance, self._method.reduce)

    def sample(
        self,
        center: ArrayLike | None = None,
        size: int = 1000,
        *,
        seed: Seed = None,
        threads: int | None = None,
    ) -> Draws:
        """Draw `size` points around the centre, or around each of a batch (..., m) of centres."""
        size, gaussian = _checks.whole("size", size, 0), self._gaussian
        key, workers = _parallel.root_key(seed), _parallel.thread_count(threads)
        located, lead = gaussian.locate("center", center)
        count = size * math.prod(lead)
        collector = Collector(gaussian, count)
        job = Job(gaussian, located.anchors, located.centres, size, key, workers, collector)
        outcomes = (
            self._method._sample(job) if count else [Outcome(Exact(), "no draws", 1.0, 0.0, True)]
        )
        worst = max(
            outcomes,
            key=lambda one: (one.doubt is not None, not one.exact, -one.ess, -one.acceptance),
        )
        if worst.doubt:
            warn_untrusted(worst.doubt)
        points, coefficients = (
            array.reshape(*lead, size, array.shape[1]) for array in collector.arrays()
        )
        return Draws(
            points=points,
            coefficients=coefficients,
            exact=worst.exact,
            trusted=worst.doubt is None,
            method=SAMPLERS.name(worst.method),
            reason="; ".join(filter(None, [worst.reason, worst.doubt])),
            ess=float(min(one.ess for one in outcomes)),
            rhat=max(one.rhat for one in outcomes),
            acceptance=worst.acceptance,
            chains=worst.chains,
            thin=getattr(worst.method, "thin", 1),
        )

    def _one(self, name: str, point: ArrayLike | None) -> Located:
        located, lead = self._gaussian.locate(name, point)
        if lead:
            raise InputError(f"{name} must be one point, got a batch of shape {lead}")
        return located

    def _off_span(self, located: Located) -> float:
        """The distance from the span of the lattice, in working units."""
        frame = self._gaussian.frame
        if frame.rank == frame.lattice.dimension:
            return 0.0
        distance = frame.distances(located.targets, located.anchors, np.zeros((1, frame.rank)))
        return math.sqrt(max(frame.inward(distance[0]) ** 2 - float((located.centres**2).sum()), 0))

    def normalizer(self, center: ArrayLike | None = None, *, seed: Seed = 0) -> Estimate:
        """The sum of the weights of all lattice points: the theta series."""
        located = self._one("center", center)
        mass = log_mass(self._gaussian, located.centres[0], _parallel.root_key(seed))
        outside = min(self._off_span(located) / self._gaussian.sigma, 1e150) ** 2 / 2
        return replace(mass, log=mass.log - outside).public("the normalising constant")

    def probability(
        self, point: ArrayLike, center: ArrayLike | None = None, *, seed: Seed = 0
    ) -> Estimate:
        """The probability of one lattice point (m,)."""
        gaussian, located, place = (
            self._gaussian,
            self._one("center", center),
            self._one("point", point),
        )
        if (
            math.hypot(np.linalg.norm(place.centres), self._off_span(place))
            > 1e-4 * gaussian.frame.shortest
        ):
            raise InputError("point is not in the lattice; give a point, not its coefficients")
        mass = log_mass(gaussian, located.centres[0], _parallel.root_key(seed))
        steps = np.clip(place.anchors.astype(object) - located.anchors, -(2**200), 2**200).astype(
            np.float64
        )
        log = float(gaussian.log_weights(located.centres[0], steps)[0]) - mass.log
        return replace(mass, log=min(log, 0.0)).public("the probability")


def sample(
    lattice: Lattice | ArrayLike,
    sigma: float | None = None,
    center: ArrayLike | None = None,
    size: int = 1000,
    *,
    method: str | Method = "auto",
    covariance: ArrayLike | None = None,
    seed: Seed = None,
    threads: int | None = None,
) -> Draws:
    """Draw lattice points v with the weight `exp(-|v - center|**2 / (2 sigma**2))`.

    This is `Sampler(lattice, sigma, ...).sample(center, size, ...)`.

    >>> draws = sample(Lattice.from_rows([[5, 2], [2, 1]]), 0.5, size=100, seed=1)
    >>> draws.points.shape, draws.exact
    ((100, 2), True)
    """
    sampler = Sampler(lattice, sigma, covariance=covariance, method=method)
    return sampler.sample(center, size, seed=seed, threads=threads)
