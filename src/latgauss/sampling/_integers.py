"""The discrete Gaussian on the integers."""

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _core, _parallel
from .._errors import InputError
from .._limits import require_memory
from .._types import Integers, Seed

# Draws stay below 2^50, where doubles round to integers safely.
WIDEST = 1e12

_FARTHEST = 2.0**62
_CHUNK = 1 << 15


def discrete_gaussian(
    sigma: ArrayLike,
    center: ArrayLike = 0.0,
    size: int | tuple[int, ...] | None = None,
    *,
    low: int | None = None,
    high: int | None = None,
    seed: Seed = None,
    threads: int | None = None,
) -> Integers:
    """Integers x with probability proportional to `exp(-(x - center)**2 / (2 sigma**2))`.

    `sigma` and `center` broadcast to `size`. `low` and `high` restrict x to a range, both ends
    included. Truncation moves the law by less than 2^-57 in total variation.

    >>> discrete_gaussian(0.01, [2.2, -0.9], seed=1).tolist()
    [2, -1]
    """
    widths, centres = _checks.floats("sigma", sigma), _checks.floats("center", center)
    if (wrong := (widths <= 0) | (widths > WIDEST)).any():
        raise InputError(
            f"sigma must be above 0 and within the limit of {WIDEST:g}, got {widths[wrong][0]}"
        )
    if (abs(centres) > _FARTHEST).any():
        raise InputError("center is limited to 2^62 in size, so that the draws fit int64")
    least = -(2**63) + 1 if low is None else _checks.whole("low", low, -(2**62))
    most = 2**63 - 1 if high is None else _checks.whole("high", high, max(least, -(2**62)))
    try:
        wanted = np.broadcast_shapes(widths.shape, centres.shape) if size is None else size
        widths, centres = np.broadcast_to(widths, wanted), np.broadcast_to(centres, wanted)
    except (ValueError, TypeError):
        raise InputError(
            f"sigma {widths.shape} and center {centres.shape} do not broadcast to size {size!r}"
        ) from None
    require_memory(8 * widths.size, f"{widths.size:,} draws")
    key, out = _parallel.root_key(seed), np.empty(widths.size, np.int64)

    def draw(part: slice) -> None:
        # Relative to the nearest allowed integer, which is held exactly.
        centre = centres.flat[part]
        rounded = np.rint(centre)
        nearest = np.clip(rounded.astype(np.int64), least, most)
        offset = (centre - rounded) + _difference(rounded.astype(np.int64), nearest)
        below = np.full_like(centre, -np.inf) if low is None else _difference(least, nearest)
        above = np.full_like(centre, np.inf) if high is None else _difference(most, nearest)
        steps = np.empty_like(centre)
        _core.draw_integers(offset, widths.flat[part], below, above, key, part.start, steps)
        out[part] = nearest + steps.astype(np.int64)

    _parallel.run(draw, _parallel.slices(out.size, _CHUNK), _parallel.thread_count(threads))
    return out.reshape(widths.shape)


def _difference(left: Integers | int, right: Integers) -> Integers:
    """`left - right` as doubles, without overflow and exact while it is below 2^53."""
    difference: Integers = 2.0 * ((left >> 1) - (right >> 1)) + ((left & 1) - (right & 1))
    return difference
