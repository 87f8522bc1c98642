"""Lattice reduction."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _core, _exact
from ._types import Array, Integers
from .lattice import Lattice, _as_doubles, _Doubles, as_lattice, singular_basis

__all__ = ["ReducedLattice", "lll"]


@dataclass(frozen=True, eq=False, init=False, repr=False)
class ReducedLattice(Lattice):
    """A lattice in a reduced basis, with `basis == original.basis @ transform`.

    `transform` is unimodular. For dependent generators it has one column for each basis vector.
    """

    transform: Integers


def _assemble(basis: Array, transform: Integers, doubles: _Doubles) -> ReducedLattice:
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
    doubles = replace(given, rows=rows, factor=factor, independence=1.0)
    return _assemble(basis, transform.T.astype(np.int64), doubles)


def _exactly(lattice: Lattice, delta: float) -> ReducedLattice:
    """Every double is an integer times a power of two, so this serves real bases too."""
    integers, exponent = _exact.to_integers(lattice.basis.T)
    rows, transform = _exact.lll(integers, delta)
    if len(rows) < lattice.rank:
        raise singular_basis()
    basis = rows.T if lattice.is_integer else _exact.to_floats(rows.T, exponent)
    return _assemble(basis, transform.T, _as_doubles(basis))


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
