"""Reading a part of a broadcast argument without copying the whole."""

import math

import numpy as np

from .. import _checks
from .._errors import InputError
from .._types import Array


class Batched:
    """An array whose leading axes broadcast to the batch's, read by flat position in the batch."""

    def __init__(self, name: str, array: Array, core: int, lead: tuple[int, ...]) -> None:
        self.name, self.array, self._lead = name, array, lead or (1,)
        self._item = array.shape[array.ndim - core :]
        self._full = np.broadcast_to(array, self._lead + self._item)
        self._flat = None
        if array.size == math.prod(self._item):
            self._flat = np.broadcast_to(array.reshape(self._item), (math.prod(lead), *self._item))
        elif self._full.flags.c_contiguous or len(self._lead) == 1:
            self._flat = self._full.reshape(-1, *self._item)

    def varies(self, axis: int) -> bool:
        """Whether the items differ along a leading axis."""
        return self._full.strides[axis] != 0 and self._lead[axis] > 1

    def __getitem__(self, positions: slice | Array) -> Array:
        if self._flat is not None:
            return self._flat[positions]
        if isinstance(positions, slice):
            positions = np.arange(positions.start, positions.stop, positions.step)
        return self._full[np.unravel_index(positions, self._lead)]

    def refuse(self, positions: slice | Array, item: int) -> InputError:
        """The error for an item whose power is not usable, with its index in the caller's array."""
        position = np.arange(math.prod(self._lead))[positions][item]
        own = self.array.shape[: self.array.ndim - len(self._item)]
        where = np.unravel_index(position, self._lead)[len(self._lead) - len(own) :]
        index = tuple(int(i) % size for i, size in zip(where, own, strict=True))
        values = self.array[index]
        if np.isfinite(values).all():
            return InputError(
                f"{_checks.entry_name(self.name, index)} has entries of size "
                f"{abs(values).max():.3g}; the limits "
                "are 1e-140 to 1e140, and y at most 1e30 times H"
            )
        inner = _checks.first_index(~np.isfinite(values))
        return InputError(
            f"{_checks.entry_name(self.name, index + inner)} is {values[inner]}; it must be finite"
        )


def batched(name: str, array: Array, core: int, lead: tuple[int, ...]) -> Batched:
    """An argument with one item of `core` axes for each vector, or fewer that broadcast."""
    try:
        return Batched(name, array, core, lead)
    except ValueError:
        raise InputError(
            f"{name} has shape {array.shape}, which does not fit a batch of shape {lead}"
        ) from None
