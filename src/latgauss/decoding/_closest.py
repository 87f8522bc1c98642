"""The entry point for closest-vector decoding."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._frame import Frame, Located, points_of
from .._limits import require_memory
from .._methods import Registry
from .._results import Result, unbatch
from .._types import Array, Integers, Seed
from ..lattice import Lattice, as_lattice
from ._auto import Auto
from ._babai import Babai
from ._decoder import Decoder, Found, Problem
from ._exact import Exact
from ._gibbs import Gibbs
from ._klein import Klein
from ._listing import list_nearest
from ._search import search

DECODERS = Registry[Decoder](
    "decoder",
    {
        "auto": Auto,
        "babai": Babai,
        "exact": Exact,
        "gibbs": Gibbs,
        "klein": Klein,
    },
)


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


def _assemble(
    located: Located, frame: Frame, found: Found, lead: tuple[int, ...], method: str
) -> Decoded:
    return Decoded(
        point=unbatch(frame.to_points(located.anchors, found.steps), lead),
        coefficients=unbatch(frame.to_coefficients(located.anchors, found.steps), lead),
        distance=unbatch(frame.distances(located.targets, located.anchors, found.steps), lead),
        certified=unbatch(found.certified, lead),
        skipped=unbatch(found.skipped, lead),
        method=method,
    )


def closest_vector(
    lattice: Lattice | ArrayLike,
    target: ArrayLike,
    *,
    method: str | Decoder = "auto",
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
    deadline = _checks.deadline(time_limit)
    lattice, decoder = as_lattice(lattice), DECODERS.resolve(method)
    key, workers = _parallel.root_key(seed), _parallel.thread_count(threads)
    targets, lead = points_of(lattice, "target", target)
    frame = Frame.of(lattice, decoder.reduce)
    located = frame.locate("target", targets)
    found = decoder._decode(Problem(frame, located.centres, key, workers, deadline))
    return _assemble(located, frame, found, lead, DECODERS.spell(decoder))


def closest_vectors(
    lattice: Lattice | ArrayLike,
    target: ArrayLike,
    k: int,
    *,
    time_limit: float | None = 10.0,
    threads: int | None = None,
) -> Decoded:
    """The k nearest points, nearest first: arrays (..., k, m), (..., k, n) and distances (..., k).

    `certified` (...) promises that no other point is closer than the last.

    >>> closest_vectors([[1]], [0.4], 3).point.ravel().tolist()
    [0, 1, -1]
    """
    deadline, lattice, k = (
        _checks.deadline(time_limit),
        as_lattice(lattice),
        _checks.whole("k", k, 1),
    )
    targets, lead = points_of(lattice, "target", target)
    require_memory(64 * k * max(len(targets), 1) * max(lattice.basis.shape), f"k = {k:,} points")
    frame = Frame.of(lattice)
    located = frame.locate("target", targets)
    found = list_nearest(
        Problem(frame, located.centres, 0, _parallel.thread_count(threads), deadline), k
    )
    each = Located(
        *(np.repeat(rows, k, axis=0) for rows in (targets, located.anchors, located.centres))
    )
    flags = np.zeros(len(found.steps), bool)
    listed = _assemble(each, frame, Found(found.steps, flags, flags), (*lead, k), "exact")
    return replace(
        listed, certified=unbatch(found.certified, lead), skipped=unbatch(found.skipped, lead)
    )


def shortest_vector(
    lattice: Lattice | ArrayLike, *, time_limit: float | None = 10.0, threads: int | None = None
) -> Decoded:
    """A shortest nonzero vector. `distance` is its length.

    >>> shortest_vector(Lattice.from_rows([[5, 2], [2, 1]])).distance
    1.0
    """
    deadline, frame = _checks.deadline(time_limit), Frame.of(as_lattice(lattice))
    origin = frame.locate("target", np.zeros((1, frame.lattice.dimension), np.int64))
    problem = Problem(frame, origin.centres, 0, _parallel.thread_count(threads), deadline)
    return _assemble(origin, frame, search(problem, shortest=True), (), "auto")
