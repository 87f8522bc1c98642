"""Exact integer linear algebra, through python-flint. Lattice vectors are rows here."""

import math
import sys
from typing import Any

import numpy as np

from . import _core, _flint
from ._checks import narrow
from ._types import Array, Floats, Integers

# Of rows^2 x columns x (bits + 32). The slower operations take about half a second at this size.
_LONG = 1e8

_NATIVE = np.dtype(np.int64), np.dtype(np.float64)


def _call(operation: str, rows: Integers, *arguments: Any, weight: float = 1) -> Any:
    bits = int(magnitude(rows)).bit_length()
    apart = weight * len(rows) * rows.size * (bits + 32) > _LONG and bool(sys.executable)
    return (_flint.compute_apart if apart else _flint.compute)(operation, rows.tolist(), *arguments)


def magnitude(values: Array) -> Any:
    """The largest absolute value, as a Python number."""
    if values.dtype in _NATIVE:
        return _core.magnitude(values.ravel("K"))
    return max(map(abs, values.ravel().tolist()), default=0)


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
    if not len(left):
        return np.empty((0, right.shape[1]), object)
    weight = right.shape[1] / len(left) / 1000
    return np.array(_call("product", left, right.tolist(), weight=weight), object)


def inverse(unimodular: Integers) -> Integers:
    """The inverse, which is an integer matrix too."""
    return narrow(np.array(_call("inverse", unimodular), object))


def rank(rows: Integers) -> int:
    """The number of independent rows."""
    return int(_call("rank", rows, weight=0.01))


def _minors(rows: Integers) -> Integers:
    """Entry (j, j) is the Gram determinant d_j of rows 0..j, and entry (j, k) is d_j mu_kj."""
    return np.array(_call("minors", rows), object)


def _log_ratio(top: int, bottom: int) -> float:
    """Divides first, since the two logarithms could be large and cancel."""
    shift = top.bit_length() - bottom.bit_length()
    return math.log((top << max(-shift, 0)) / (bottom << max(shift, 0))) + shift * math.log(2)


def gram_schmidt(rows: Integers) -> tuple[Floats, Floats]:
    """The logarithms of the Gram-Schmidt norms, and mu[k, j], saturating at 1e300."""
    minors = _minors(rows)
    determinants = np.diagonal(minors)
    logs = (
        np.array(
            [_log_ratio(*pair) for pair in zip(determinants, [1, *determinants], strict=False)]
        )
        / 2
    )
    limit = determinants * 10**300
    return logs, (np.clip(minors.T, -limit, limit) / determinants).astype(np.float64)


def lll(rows: Integers, delta: float) -> tuple[Integers, Integers]:
    """An LLL-reduced basis of the rows, which may be dependent, and T with basis = T @ rows."""
    # FLINT leaves |mu| up to eta. The step from there to 1/2 can cost a little of delta.
    stricter = min(delta + 1e-3, (1 + delta) / 2)
    found = _call("lll", rows, stricter, 0.5 + (stricter - delta) / 4)
    basis, transform = (np.array(part, object) for part in found)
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
