"""The entry point for closest-vector decoding."""

import math
import time
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._frame import points_of
from .._methods import Registry
from .._results import Result, unbatch
from .._types import Array, Integers, Seed
from ..lattice import Lattice, as_lattice
from ._babai import Babai
from ._decoder import Decoder, Problem
from ._gibbs import Gibbs

DECODERS = Registry[Decoder]("decoder", {"babai": Babai, "gibbs": Gibbs})


@dataclass(frozen=True, eq=False, repr=False)
class Decoded(Result):
    """Lattice points (..., m), their coefficients (..., n) in the caller's basis, and distances.

    `certified` promises that no lattice point is closer, to within 1e-9 of the squared distance.
    `skipped` says that the start-up test accepted Babai's point, so that no search ran.
    For one target, `distance` is a float and the two flags are bools.
    """

    point: Array
    coefficients: Integers
    distance: Any
    certified: Any
    skipped: Any
    method: str


def deadline_after(time_limit: float | None) -> float:
    """When a call that starts now must end, on the clock of `time.monotonic`."""
    if time_limit is None or time_limit == math.inf:
        return math.inf
    return time.monotonic() + _checks.number("time_limit", time_limit, 0, closed=True)


def closest_vector(
    lattice: Lattice | ArrayLike,
    target: ArrayLike,
    *,
    method: str | Decoder = "gibbs",
    time_limit: float | None = 10.0,
    seed: Seed = None,
    threads: int | None = None,
) -> Decoded:
    """The lattice point nearest to `target`, or to each of a batch (..., m) of targets.

    `time_limit` is in seconds for the whole call, or None for no limit.

    >>> found = closest_vector(Lattice.from_rows([[2, 0], [0, 2]]), [4.2, 6.1])
    >>> found.point.tolist(), found.coefficients.tolist(), found.certified
    ([4, 6], [2, 3], True)
    """
    deadline = deadline_after(time_limit)
    lattice, decoder = as_lattice(lattice), DECODERS.resolve(method)
    key, workers = _parallel.root_key(seed), _parallel.thread_count(threads)
    targets, lead = points_of(lattice, "target", target)
    frame = decoder._frame(lattice, targets, deadline)
    located = frame.locate("target", targets)
    found = decoder._decode(Problem(frame, located.centres, key, workers, deadline))
    return Decoded(
        point=unbatch(frame.to_points(located.anchors, found.steps), lead),
        coefficients=unbatch(frame.to_coefficients(located.anchors, found.steps), lead),
        distance=unbatch(frame.distances(targets, located.anchors, found.steps), lead),
        certified=unbatch(found.certified, lead),
        skipped=unbatch(found.skipped, lead),
        method=DECODERS.spell(decoder),
    )
