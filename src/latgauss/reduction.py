"""Lattice reduction."""

import math
import time
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core, _exact
from ._doubles import Doubles, as_doubles
from ._errors import InputError
from ._maps import IntegerMap, accurately
from ._types import Array, Floats, Integers
from .lattice import Lattice, as_lattice, singular_basis

__all__ = ["ReducedLattice", "bkz", "lll"]

# Tours between checks of the floating-point factor against the basis.
_TOURS = 8


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ReducedLattice(Lattice):
    """A lattice in a reduced basis, with `basis == original.basis @ transform`.

    `transform` is unimodular. For dependent generators it has one column for each basis vector.
    """

    transform: Integers


def _assemble(basis: Array, transform: Integers, doubles: Doubles) -> ReducedLattice:
    reduced = object.__new__(ReducedLattice)
    reduced._set(basis, basis.shape[1], doubles)
    transform.flags.writeable = False
    reduced.__dict__["transform"] = transform
    return reduced


def _in_doubles(lattice: Lattice, delta: float) -> ReducedLattice | None:
    """The kernel's verified result, or None where double precision does not suffice."""
    given = lattice._doubles
    if lattice.rank < len(given.rows) or (lattice.is_integer and not given.integral):
        return None
    rows, transform, factor = (
        np.empty_like(given.rows),
        np.empty_like(given.factor),
        given.factor.copy(),
    )
    if not _core.reduce(given.rows, given.integral, delta, rows, transform, factor):
        return None
    basis = rows.T.astype(np.int64) if lattice.is_integer else np.ldexp(rows.T, given.exponent)
    doubles = Doubles(rows, given.exponent, given.integral, factor, independence=1.0)
    return _assemble(basis, transform.T.astype(np.int64), doubles)


def _exactly(lattice: Lattice, delta: float) -> ReducedLattice:
    """Every double is an integer times a power of two, so this serves real bases too."""
    integers, exponent = _exact.to_integers(lattice.basis.T)
    rows, transform = _exact.lll(integers, delta)
    if len(rows) < lattice.rank:
        raise singular_basis()
    basis = rows.T if lattice.is_integer else _exact.to_floats(rows.T, exponent)
    doubles = as_doubles(basis)
    # Rounding in a long vector would swamp its small components along the short ones.
    logs, mu = _exact.gram_schmidt(rows)
    factor = np.ascontiguousarray(mu * np.exp(logs + (exponent - doubles.exponent) * math.log(2)))
    return _assemble(basis, transform.T, replace(doubles, factor=factor, independence=1.0))


def _check_significant(lattice: Lattice, reduced: ReducedLattice) -> None:
    """Refuse a real basis in which some combination is no longer than the entries' rounding."""
    given = lattice._doubles
    if lattice.is_integer or (lattice.basis == np.rint(lattice.basis)).all():
        return
    weights = abs(np.clip(reduced.transform, -(2**62), 2**62).astype(np.float64))
    rounding = np.finfo(float).eps * (abs(given.rows).max(axis=1) @ weights)
    if (np.ldexp(abs(reduced.basis).max(axis=0), -given.exponent) < rounding).any():
        raise singular_basis()


def lll(lattice: Lattice | ArrayLike, delta: float = 0.99) -> ReducedLattice:
    """An LLL-reduced basis of the same lattice (Algorithm 1), for 1/4 < `delta` < 1.

    The work is done in double precision and then checked against the basis. If the check fails,
    or the entries are too long, exact arithmetic takes over.

    >>> reduced = lll(Lattice.from_rows([[5, 2], [2, 1]]))
    >>> abs(reduced.basis).sum().item(), reduced.is_reduced()
    (2, True)
    """
    lattice = as_lattice(lattice)
    delta = _checks.number("delta", delta, 0.25, 1)
    reduced = _in_doubles(lattice, delta) or _exactly(lattice, delta)
    _check_significant(lattice, reduced)
    return reduced


def _rebased(reduced: ReducedLattice, rows: Floats, delta: float) -> ReducedLattice:
    """The basis whose vectors have the coefficients `rows`, checked by `lll`."""
    none = np.zeros((1, reduced.rank), np.int64)
    if reduced.is_integer:
        vectors = IntegerMap(reduced.basis.T)(none, rows)
    else:
        given = reduced._doubles
        vectors = np.ldexp(
            accurately(rows, given.rows, np.zeros((1, reduced.dimension))), given.exponent
        )
    result = lll(Lattice(vectors.T), delta)
    steps = IntegerMap(rows.astype(np.int64))(result.transform.T, np.zeros_like(rows))
    transform = IntegerMap(reduced.transform.T)(steps, np.zeros_like(rows))
    return _assemble(result.basis, transform.T, result._doubles)


def bkz_tours(
    reduced: ReducedLattice,
    block_size: int,
    delta: float,
    tours: int,
    pruned: bool,
    deadline: float,
) -> tuple[ReducedLattice, bool | None]:
    """Some tours, and whether the last changed nothing; None if double precision failed."""
    rows, size = np.empty((reduced.rank,) * 2), min(block_size, reduced.rank)
    seconds = deadline - time.monotonic()
    insertions = _core.bkz(reduced._doubles.factor, size, delta, tours, pruned, seconds, rows)
    return (reduced, None) if insertions < 0 else (_rebased(reduced, rows, delta), insertions == 0)


def bkz(
    lattice: Lattice | ArrayLike,
    block_size: int = 20,
    delta: float = 0.99,
    *,
    tours: int | None = None,
    time_limit: float | None = None,
) -> ReducedLattice:
    """A BKZ-reduced basis: each vector is, within `delta`, the shortest of its projected block.

    Searches are not pruned, so the time grows steeply past a block size of about 45. With `tours`
    or `time_limit` (in seconds) it may stop early, with a basis that is at least LLL-reduced.
    """
    deadline, size = _checks.deadline(time_limit), _checks.whole("block_size", block_size, 2)
    left = math.inf if tours is None else _checks.whole("tours", tours, 1)
    reduced = lll(lattice, delta)
    # Smaller blocks first make the searches of the larger ones cheap.
    for smaller in range(10, min(size, reduced.rank), 10):
        reduced = bkz_tours(reduced, smaller, delta, _TOURS, True, deadline)[0]
    while left > 0 and time.monotonic() < deadline:
        reduced, done = bkz_tours(reduced, size, delta, int(min(left, _TOURS)), False, deadline)
        if done is None:
            raise InputError("this lattice is too ill-conditioned for BKZ in double precision")
        left = 0 if done else left - _TOURS
    return reduced
