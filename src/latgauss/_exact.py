"""Exact integer linear algebra, through python-flint. Lattice vectors are rows here."""

import math
from typing import Any

import numpy as np

from ._checks import narrow
from ._types import Array, Floats, Integers


def _to_flint(rows: Integers) -> Any:
    from flint import fmpz_mat

    return fmpz_mat(len(rows), rows.shape[1], rows.ravel().tolist())


def _from_flint(matrix: Any) -> Integers:
    entries = np.array([int(entry) for entry in matrix.entries()], dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def magnitude(values: Array) -> Any:
    """The largest absolute value, as a Python number."""
    return (
        max(-values.min(keepdims=True).item(), values.max(keepdims=True).item())
        if values.size
        else 0
    )


def to_integers(values: Array) -> tuple[Integers, int]:
    """Python integers, and the exponent for which `values == integers * 2**exponent` exactly."""
    if values.dtype.kind != "f":
        return values.astype(object), 0
    ratios = [value.as_integer_ratio() for value in values.ravel().tolist()]
    common = max((denominator for _, denominator in ratios), default=1)
    scaled = [numerator * (common // denominator) for numerator, denominator in ratios]
    return np.array(scaled, dtype=object).reshape(values.shape), 1 - common.bit_length()


def to_floats(integers: Integers, exponent: int) -> Floats:
    """`integers * 2**exponent`, correctly rounded, however large the integers are."""
    exact = integers.astype(object)
    return np.asarray((exact << max(exponent, 0)) / (1 << max(-exponent, 0)), np.float64, order="C")


def product(left: Integers, right: Integers) -> Integers:
    """`left @ right` in Python integers."""
    return _from_flint(_to_flint(left) * _to_flint(right))


def rank(rows: Integers) -> int:
    """The number of independent rows."""
    return int(_to_flint(rows).rank())


def _minors(rows: Integers) -> Integers:
    """Entry (j, j) is the Gram determinant d_j of rows 0..j, and entry (j, k) is d_j mu_kj."""
    matrix = _to_flint(rows)
    return _from_flint((matrix * matrix.transpose()).fflu()[3])


def gram_schmidt(rows: Integers) -> tuple[Floats, Floats]:
    """The logarithms of the Gram-Schmidt norms, and mu[k, j], saturating at 1e300."""
    minors = _minors(rows)
    determinants = np.diagonal(minors)
    logs = np.diff([math.log(value) for value in determinants], prepend=0.0) / 2
    limit = determinants * 10**300
    return logs, (np.clip(minors.T, -limit, limit) / determinants).astype(np.float64)


def lll(rows: Integers, delta: float) -> tuple[Integers, Integers]:
    """An LLL-reduced basis of the rows, which may be dependent, and T with basis = T @ rows."""
    # FLINT leaves |mu| up to eta. The step from there to 1/2 can cost a little of delta.
    stricter = min(delta + 1e-3, (1 + delta) / 2)
    found = _to_flint(rows).lll(transform=True, delta=stricter, eta=0.5 + (stricter - delta) / 4)
    basis, transform = map(_from_flint, found)
    kept = (basis != 0).any(axis=1)
    basis, transform = basis[kept], transform[kept]
    minors = _minors(basis)
    for k in range(1, len(basis)):
        for j in reversed(range(k)):
            if 2 * abs(minors[j, k]) > minors[j, j]:
                factor = (2 * minors[j, k] + minors[j, j]) // (2 * minors[j, j])
                minors[: j + 1, k] -= factor * minors[: j + 1, j]
                basis[k] -= factor * basis[j]
                transform[k] -= factor * transform[j]
    return narrow(basis), narrow(transform)
