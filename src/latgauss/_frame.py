"""The one form that sampling and decoding work in: a triangular factor and a small centre.

A target is split into a lattice point near it, the anchor, and what is left over. The anchor is
kept exactly, and the kernels see only the remainder and coefficients relative to the anchor, so a
far target or a huge basis costs them no precision. Lengths are in units of `2**exponent`.
"""

import math
from dataclasses import dataclass

import numpy as np

from . import _checks, _core, _exact
from ._cached import cached_property
from ._errors import InputError
from ._limits import require_memory
from ._maps import IntegerMap, RealMap, accurately
from ._types import Array, Floats, Integers
from .lattice import Lattice
from .reduction import ReducedLattice, lll

# Coefficients past this leave a double too few bits to tell neighbouring points apart.
_FARTHEST = 2.0**50
_FAR = 2**12

# Arrays the size of a batch of targets that exist at once, the results included.
_COPIES = 8

# A basis whose Gram-Schmidt norms are spread wider than this would underflow when squared.
_WIDEST_SPREAD = 2.0**400


@dataclass(frozen=True)
class Located:
    """Split targets. Within the span, the point `anchors + z` is `|R z - centres|` away."""

    targets: Array
    anchors: Integers
    centres: Floats


def points_of(lattice: Lattice, name: str, value: object) -> tuple[Array, tuple[int, ...]]:
    """A checked batch of points (..., m) as rows, and its leading shape."""
    array, dimension = _checks.numeric(name, value), lattice.dimension
    if array.ndim == 0 and dimension == 1:
        array = array.reshape(1)
    if array.shape[-1:] != (dimension,):
        raise InputError(
            f"{name} must have shape (..., {dimension}) for a basis of shape "
            f"{lattice.basis.shape}, whose columns are the vectors; got {array.shape}"
        )
    require_memory(8 * array.size * _COPIES, f"working on {array.size // dimension:,} points")
    return _checks.real(name, array).reshape(-1, dimension), array.shape[:-1]


class Frame:
    """A working basis of a lattice, and the way back to the caller's."""

    def __init__(self, lattice: Lattice, reduced: ReducedLattice | None) -> None:
        self.lattice = lattice
        self.working = reduced or lattice
        self.transform = reduced.transform if reduced else np.eye(lattice.rank, dtype=np.int64)
        doubles = self.working._doubles
        self.rank = lattice.rank
        self.rows, self.factor, self.exponent = doubles.rows, doubles.factor, doubles.exponent
        self.norms: Floats = abs(self.factor.diagonal())
        listed: list[float] = self.norms.tolist()
        self.shortest, self.longest = min(listed), max(listed)
        if not self.shortest * _WIDEST_SPREAD > self.longest:
            raise InputError(
                "the lattice's Gram-Schmidt norms differ by more than the limit, 2^400"
            )

    @staticmethod
    def of(lattice: Lattice, reduce: bool = True) -> "Frame":
        """The frame of the LLL-reduced basis, or of the basis as given."""
        if reduce:
            return Frame(lattice, lll(lattice))
        if lattice._doubles.independence < 1e-7:
            raise InputError(
                "this basis is dependent or too skewed to use without reduction; leave reduce on"
            )
        return Frame(lattice, None)

    @cached_property
    def gram(self) -> Floats:
        """The Gram matrix of the working basis."""
        return self.linear_terms(self.factor)

    @cached_property
    def to_coefficients(self) -> IntegerMap:
        """From working coefficients to the caller's."""
        return IntegerMap(self.transform.T)

    @cached_property
    def to_points(self) -> IntegerMap | RealMap:
        """From working coefficients to lattice points."""
        return (IntegerMap if self.lattice.is_integer else RealMap)(self.working.basis.T)

    @property
    def scale(self) -> float:
        """det^(1/n), in working units."""
        return math.exp(np.log(self.norms).mean())

    def inward(self, length: float) -> float:
        """A length of the caller's in working units, saturating instead of overflowing."""
        mantissa, exponent = math.frexp(length)
        return math.ldexp(mantissa, min(max(exponent - self.exponent, -480), 480))

    def outward(self, lengths: Floats) -> Floats:
        """Lengths in the caller's units; infinite past the range of a double."""
        if not self.exponent:
            return lengths
        with np.errstate(over="ignore"):
            return np.ldexp(lengths, self.exponent)

    def images(self, steps: Floats) -> Floats:
        """`R z` for each row z."""
        return RealMap(self.factor)(np.zeros((1, self.rank)), steps)

    def linear_terms(self, centres: Floats) -> Floats:
        """`R.T t` for each row t."""
        return RealMap(self.factor.T)(np.zeros((1, self.rank)), centres)

    def babai(self, linear: Floats) -> tuple[Floats, Floats]:
        """Babai's coefficients and residuals for targets given by their linear terms."""
        steps, residuals = np.empty_like(linear), np.empty_like(linear)
        _core.babai(self.factor, linear, steps, residuals)
        return steps, residuals

    def locate(self, name: str, targets: Array) -> Located:
        """Split each target at Babai's point."""
        if not self.lattice.is_integer and not self._doubles_suffice(targets):
            raise InputError(
                f"{name} is too far out for a real basis: the limit is 2^50 times the shortest "
                "Gram-Schmidt norm. An integer basis has no such limit"
            )
        anchors = np.zeros((len(targets), self.rank), np.int64)
        spread = self.longest / self.shortest
        # A round is good to some 40 bits. The limit on rounds ends the swaying between ties.
        bits = int(_exact.magnitude(targets)).bit_length() + int(math.log2(spread))
        for _ in range(4 + bits // 16):
            linear, shifts = self._linear_residuals(targets, anchors)
            steps, centres = self.babai(linear)
            longest = _exact.magnitude(steps) if shifts is None else math.inf
            if longest < _checks.EXACT:
                anchors = anchors + steps.astype(np.int64)
            else:
                anchors = anchors + (
                    _exact.to_integers(steps)[0] << (0 if shifts is None else shifts)
                )
            if longest * spread < 1e4:
                break
        return Located(targets, _checks.narrow(anchors), centres)

    def distances(self, targets: Array, anchors: Integers, steps: Floats) -> Floats:
        """The distance, in the caller's units, from each target to the point `anchors + steps`."""
        total = anchors + steps.astype(np.int64)
        if self._doubles_suffice(targets, total):
            misses = self._residuals(targets, total)
            return self.outward(np.sqrt(np.vecdot(misses, misses)))
        residuals, exponent = self._exact_residuals(targets, total)
        roots = [math.isqrt(square << 128) for square in (residuals * residuals).sum(axis=1)]
        sizes = [root.bit_length() for root in roots]
        with np.errstate(over="ignore"):
            mantissas = [root / (1 << size) for root, size in zip(roots, sizes, strict=True)]
            return np.asarray(np.ldexp(mantissas, np.array(sizes, int) + exponent - 64))

    def _doubles_suffice(self, targets: Array, anchors: Integers | None = None) -> bool:
        largest = _exact.magnitude(targets)
        if self.lattice.is_integer and not (
            self.working._doubles.integral and largest < _checks.EXACT
        ):
            return False
        near = largest < 1e308 and self.inward(largest) < _FARTHEST * self.shortest
        return bool(near and (anchors is None or _exact.magnitude(anchors) < _checks.EXACT))

    def _residuals(self, targets: Array, anchors: Integers) -> Floats:
        scaled, rows = targets.astype(np.float64, order="C"), self.rows
        if self.exponent:
            np.ldexp(scaled, -self.exponent, out=scaled)
        if not self.lattice.is_integer and _exact.magnitude(anchors) > _FAR:
            # A reduced real basis is rounded, and many steps along it would add that up.
            own, given = (
                self.to_coefficients(anchors, np.zeros(anchors.shape)),
                self.lattice._doubles,
            )
            if _exact.magnitude(own) < _checks.EXACT:
                anchors, rows = own, np.ldexp(given.rows, given.exponent - self.exponent)
        return accurately(-anchors.astype(np.float64), rows, scaled)

    def _exact_residuals(self, targets: Array, anchors: Integers) -> tuple[Integers, int]:
        integers, exponent = _exact.to_integers(targets)
        rows, row_exponent = _exact.to_integers(self.working.basis.T)
        common = min(exponent, row_exponent)
        points = _exact.product(anchors, rows) << (row_exponent - common)
        return (integers << (exponent - common)) - points, common

    def _linear_residuals(
        self, targets: Array, anchors: Integers
    ) -> tuple[Floats, Integers | None]:
        """`B.T (target - B anchor)`, and any shifts by which rows were scaled down to fit."""
        if self._doubles_suffice(targets, anchors):
            columns = np.ascontiguousarray(self.rows.T)
            return accurately(
                self._residuals(targets, anchors), columns, np.zeros((1, self.rank))
            ), None
        residuals, exponent = self._exact_residuals(targets, anchors)
        basis, basis_exponent = _exact.to_integers(self.working.basis)
        linear = _exact.product(residuals, basis)
        exponent += basis_exponent - 2 * self.exponent
        excess = [max(_exact.magnitude(row).bit_length() + exponent - 160, 0) for row in linear]
        shifts = np.array(excess, dtype=object)[:, None]
        return _exact.to_floats(linear >> shifts, exponent), shifts if any(excess) else None
