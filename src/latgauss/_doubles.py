"""A basis in double precision, as the kernels take it."""

import math
from dataclasses import dataclass

import numpy as np

from . import _checks, _core, _exact
from ._types import Array, Floats


@dataclass(frozen=True)
class Doubles:
    """`basis.T` is `rows * 2**exponent`, to within rounding."""

    rows: Floats
    exponent: int
    integral: bool  # the rows are the basis itself, and whole numbers below 2^53
    factor: Floats  # row j is column j of R
    independence: float  # the least |r_jj| / |b_j|


def as_doubles(basis: Array) -> Doubles:
    largest = _exact.magnitude(basis)
    is_real = basis.dtype.kind == "f"
    integral = largest < _checks.EXACT and (not is_real or bool((basis == np.rint(basis)).all()))
    if integral:
        rows, exponent = np.array(basis.T, dtype=np.float64, order="C"), 0
    elif is_real:
        exponent = math.frexp(largest)[1]
        rows = np.ldexp(basis.T, -exponent, order="C")
    else:
        exponent = largest.bit_length()
        rows = _exact.to_floats(basis.T, -exponent)
    if len(rows) > len(basis):
        return Doubles(rows, exponent, integral, np.empty((0, 0)), 0.0)
    factor = np.empty((len(rows), len(rows)))
    return Doubles(rows, exponent, integral, factor, _core.factorize(rows, factor))
