"""The entry point for sampling."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import InputError
from .._frame import Frame, points_of
from .._methods import Registry
from .._types import Seed
from ..lattice import Lattice, as_lattice
from ._draws import Collector, Draws
from ._gibbs import Gibbs
from ._integers import WIDEST

SAMPLERS = Registry[Gibbs]("sampler", {"gibbs": Gibbs})


def sample(
    lattice: Lattice | ArrayLike,
    sigma: float,
    center: ArrayLike | None = None,
    size: int = 1000,
    *,
    method: str | Gibbs = "gibbs",
    seed: Seed = None,
    threads: int | None = None,
) -> Draws:
    """Draw lattice points v with weight `exp(-|v - center|**2 / (2 sigma**2))`."""
    from arviz_stats.base import array_stats

    lattice, options = as_lattice(lattice), SAMPLERS.resolve(method)
    sigma, size = _checks.number("sigma", sigma, 0), _checks.whole("size", size, 1)
    frame = Frame.of(lattice, options.reduce)
    if frame.inward(sigma) > WIDEST * frame.norms.min():
        raise InputError(f"sigma is limited to {WIDEST:g} times the shortest Gram-Schmidt norm")
    centres, lead = points_of(
        lattice, "center", np.zeros(lattice.dimension) if center is None else center
    )
    if lead:
        raise InputError(f"center must be one point, got leading shape {lead}")
    centre, draws = frame.locate("center", centres), max(-(-size // options.chains), 100)
    key, workers = _parallel.root_key(seed), _parallel.thread_count(threads)
    trace = options._run(frame, centre, frame.inward(sigma), draws, key, workers)
    steps, collector = trace.reshape(-1, frame.rank), Collector(frame, size)
    collector.put(0, centre.anchors, steps[:size])
    with np.errstate(all="ignore"):
        ess = np.fmin.reduce(array_stats.ess(trace.T)) * size / len(steps)
        rhat = np.fmax.reduce(array_stats.rhat(trace.T))
    points, coefficients = collector.arrays()
    return Draws(points, coefficients, False, "gibbs", float(ess), float(rhat), options.chains)
