"""From coefficients in a working basis to lattice points, or to coefficients in another basis.

`anchors` holds one row of exact integers for all steps, or one for each.
"""

import numpy as np

from . import _checks, _core, _exact
from ._types import Array, Floats, Integers


class IntegerMap:
    """The exact map `(anchors + steps) @ rows` for an integer matrix."""

    def __init__(self, rows: Integers) -> None:
        self.rows = rows
        self._reach = _exact.magnitude(rows) * len(rows)
        self._doubles = (
            np.ascontiguousarray(rows, np.float64) if self._reach < _checks.EXACT else None
        )

    def fill(self, anchors: Integers, steps: Floats, longest: float, out: Integers) -> bool:
        """Write the result to `out` if doubles hold it exactly. No step exceeds `longest`."""
        size = _exact.magnitude(anchors) + int(longest)
        if self._doubles is None or size * self._reach >= _checks.EXACT:
            return False
        _fill(self._doubles, anchors, steps, out)
        return True

    def __call__(self, anchors: Integers, steps: Floats) -> Integers:
        out = np.empty((len(steps), self.rows.shape[1]), np.int64)
        if self.fill(anchors, steps, _exact.magnitude(steps), out):
            return out
        total = anchors.astype(object) + _exact.to_integers(steps)[0]
        return _checks.narrow(_exact.product(total, self.rows))


class RealMap:
    """The map `(anchors + steps) @ rows` for a real matrix."""

    def __init__(self, rows: Floats) -> None:
        self._rows = np.ascontiguousarray(rows)

    def fill(self, anchors: Integers, steps: Floats, longest: float, out: Floats) -> bool:
        """Write the result to `out`."""
        _fill(self._rows, anchors, steps, out)
        return True

    def __call__(self, anchors: Integers, steps: Floats) -> Floats:
        out = np.empty((len(steps), self._rows.shape[1]))
        _fill(self._rows, anchors, steps, out)
        return out


def _fill(rows: Floats, anchors: Integers, steps: Floats, out: Array) -> None:
    if len(anchors) == len(steps):
        total = np.add(anchors.astype(np.float64), steps, order="C")
        _core.combine(total, rows, np.zeros((1, rows.shape[1])), out)
        return
    offsets = np.empty((len(anchors), rows.shape[1]))
    _core.combine(
        anchors.astype(np.float64, order="C"), rows, np.zeros((1, rows.shape[1])), offsets
    )
    _core.combine(np.ascontiguousarray(steps), rows, offsets, out)


def accurately(coefficients: Floats, vectors: Floats, offsets: Floats) -> Floats:
    """`offsets + coefficients @ vectors`, free of cancellation."""
    out = np.empty((len(coefficients), vectors.shape[1]))
    _core.combine_accurately(np.ascontiguousarray(coefficients), vectors, offsets, out)
    return out
