"""A lattice, given by a basis."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _checks, _exact
from ._cached import cached_property
from ._doubles import Doubles, as_doubles
from ._errors import InputError
from ._limits import MOST_DIMENSION, MOST_VECTORS, require_at_most, require_memory
from ._types import Array, Floats

__all__ = ["Lattice"]

# Rounding leaves dependent vectors with |r_jj| / |b_j| of a few epsilon. Integers below the
# first bound get an exact test, and real vectors below the second are refused.
_SUSPECT = 1e-6
_DEPENDENT = 1e-14

# Above this condition number, Gram-Schmidt is redone in exact arithmetic.
_ILL_CONDITIONED = 1e6


def _rank(basis: Array, doubles: Doubles) -> int:
    dimension, count = len(basis), len(basis.T)
    if doubles.independence > _SUSPECT:
        return count
    if basis.dtype.kind != "f":
        if rank := _exact.rank(basis.T):
            return rank
        raise InputError("basis must have a nonzero vector, but every entry is 0")
    if count > dimension:
        raise InputError(
            f"basis has {count} real vectors of dimension {dimension}, so they are linearly "
            "dependent. The vectors are columns; for rows use Lattice.from_rows, or --rows"
        )
    if (basis == np.rint(basis)).all():
        independent = _exact.rank(_exact.to_integers(basis.T)[0]) == count
    else:
        independent = doubles.independence > _DEPENDENT
    if not independent:
        raise singular_basis()
    return count


def singular_basis() -> InputError:
    """The refusal of real vectors that are dependent."""
    return InputError(
        "basis is singular: its vectors are linearly dependent to within rounding. "
        "Dependent generators are accepted only with an integer type"
    )


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Lattice:
    """All integer combinations of the columns of `basis`, an m x n array.

    Real columns must be independent. Integer columns may be of any size and may be dependent;
    they stay exact, as int64 or as Python integers.

    >>> lattice = Lattice([[2, 1], [0, 3]])
    >>> lattice.rank, round(lattice.volume, 9)
    (2, 6.0)
    """

    basis: Array
    rank: int
    _doubles: Doubles = field(repr=False)

    def __init__(self, basis: ArrayLike) -> None:
        matrix = _checks.numeric("basis", basis)
        if matrix.ndim != 2 or matrix.size == 0:
            raise InputError(
                f"basis must be a matrix with a vector in each column, got shape {matrix.shape}"
            )
        require_at_most("the number of basis vectors (columns)", matrix.shape[1], MOST_VECTORS)
        require_at_most("the dimension", len(matrix), MOST_DIMENSION)
        require_memory(48 * matrix.size, "the basis")
        matrix = _checks.real("basis", matrix)
        doubles = as_doubles(matrix)
        self._set(matrix.copy(), _rank(matrix, doubles), doubles)

    def _set(self, basis: Array, rank: int, doubles: Doubles) -> None:
        basis.flags.writeable = False
        self.__dict__.update(basis=basis, rank=rank, _doubles=doubles)

    @staticmethod
    def from_rows(rows: ArrayLike) -> "Lattice":
        """The lattice of the rows of a matrix, as fplll and Sage write bases."""
        return Lattice(_checks.numeric("rows", rows).T)

    @staticmethod
    def from_gram(gram: ArrayLike) -> "Lattice":
        """A lattice with `basis.T @ basis == gram`. The basis is real and upper triangular."""
        matrix = _checks.numeric("gram", gram)
        require_at_most("the order of gram", max(matrix.shape, default=0), MOST_VECTORS)
        matrix = _checks.floats("gram", matrix)
        if matrix.ndim != 2:
            raise InputError(f"gram must be a square matrix, got shape {matrix.shape}")
        return Lattice(_checks.cholesky("gram", matrix).T)

    def __repr__(self) -> str:
        kind = "integer" if self.is_integer else "real"
        return f"{type(self).__name__}({kind}, rank={self.rank}, dimension={self.dimension})"

    @property
    def dimension(self) -> int:
        """The length m of a lattice point."""
        return len(self.basis)

    @property
    def is_integer(self) -> bool:
        """Whether the basis was given as integers, so that points are exact integers too."""
        return self.basis.dtype.kind != "f"

    @cached_property
    def _gram_schmidt(self) -> tuple[Floats, Floats]:
        """The logarithms of the norms, and mu[k, j]."""
        if self.rank < self.basis.shape[1]:
            raise InputError("dependent generators have no Gram-Schmidt basis; use lll(lattice)")
        factor, exponent = self._doubles.factor, self._doubles.exponent
        if self._doubles.independence > _SUSPECT:
            norms, diagonal = np.linalg.norm(factor, axis=1), np.diagonal(factor)
            spread = norms.max() / abs(diagonal).min()
            if (
                max(spread, np.linalg.cond(factor / norms[:, None], 1) / self.rank)
                < _ILL_CONDITIONED
            ):
                return np.log(abs(diagonal)) + exponent * math.log(2), factor / diagonal
        integers, exponent = _exact.to_integers(self.basis.T)
        logs, mu = _exact.gram_schmidt(integers)
        return logs + exponent * math.log(2), mu

    @property
    def gram_schmidt_norms(self) -> Floats:
        """The length of each vector's part that is orthogonal to those before it."""
        return _exp(self._gram_schmidt[0])

    @property
    def log_volume(self) -> float:
        """The natural logarithm of `volume`, which never overflows."""
        if self.rank < self.basis.shape[1]:
            return Lattice(_exact.lll(self.basis.T, 0.75)[0].T).log_volume
        return float(self._gram_schmidt[0].sum())

    @property
    def volume(self) -> float:
        """The determinant: the volume of a fundamental cell."""
        return float(_exp(self.log_volume))

    @property
    def orthogonality_defect(self) -> float:
        """The product of the vectors' lengths over the volume; 1 for an orthogonal basis."""
        logs, mu = self._gram_schmidt
        with np.errstate(divide="ignore"):
            squares = 2 * (np.log(abs(mu)) + logs - logs[:, None])
        return float(_exp(np.logaddexp.reduce(squares, axis=1).sum() / 2))

    @property
    def decoding_radius(self) -> float:
        """Half the least Gram-Schmidt norm. Babai's point is the closest within this distance."""
        return float(self.gram_schmidt_norms.min() / 2)

    def is_reduced(self, delta: float = 0.99) -> bool:
        """Whether the basis is size-reduced and meets Lovász's condition, each to within 1e-7."""
        delta = _checks.number("delta", delta, 0.25, 1)
        if self.rank < self.basis.shape[1]:
            return False
        logs, mu = self._gram_schmidt
        if (abs(np.tril(mu, -1)) > 0.5 + 1e-7).any():
            return False
        return bool((_exp(2 * np.diff(logs)) + np.diagonal(mu, -1) ** 2 >= delta - 1e-7).all())


def _exp(logs: Floats | float) -> Floats:
    with np.errstate(over="ignore"):
        return np.asarray(np.exp(logs))


def as_lattice(lattice: "Lattice | ArrayLike") -> Lattice:
    """A lattice as it is, or the lattice of an array's columns."""
    return lattice if isinstance(lattice, Lattice) else Lattice(lattice)
