"""The result of sampling, and its assembly from chunks."""

from dataclasses import dataclass, field

import numpy as np

from .. import _exact
from .._limits import require_memory
from .._results import Result
from .._types import Array, Floats, Integers
from ._gaussian import Gaussian


@dataclass(frozen=True, eq=False, repr=False)
class Draws(Result):
    """Lattice points (size, m) and their coefficients (size, n) in the caller's basis.

    `exact` promises independent draws from the target law. `trusted` is false where a
    `ConvergenceWarning` was given. `method` names the sampler that ran, and `reason` says more.

    For chains, row i comes from chain `i % chains`, rows of one chain are `thin` moves apart, and
    `ess` and `rhat` are the worst over the coordinates and the energy. A batch of centres adds its
    leading axes to the arrays, and the other fields describe the worst centre.
    """

    points: Array
    coefficients: Integers
    exact: bool
    trusted: bool
    method: str
    reason: str = field(repr=False)
    ess: float
    rhat: float
    acceptance: float
    chains: int = field(repr=False)
    thin: int = field(repr=False)


class Collector:
    """Takes chunks of working coefficients from any thread, and keeps only the final arrays."""

    def __init__(self, gaussian: Gaussian, count: int) -> None:
        dimension, generators = gaussian.lattice.basis.shape
        require_memory(8 * count * (dimension + generators), f"{count:,} draws")
        self._maps = gaussian.maps
        self._arrays: list[Array] = [
            np.empty((count, dimension), np.int64 if gaussian.lattice.is_integer else np.float64),
            np.empty((count, generators), np.int64),
        ]
        self._long: list[tuple[int, slice, Integers]] = []

    def put(self, first: int, anchors: Integers, steps: Floats) -> None:
        """Store `anchors + steps` from row `first` on."""
        rows, longest = slice(first, first + len(steps)), _exact.magnitude(steps)
        for which, (convert, array) in enumerate(zip(self._maps, self._arrays, strict=True)):
            if not convert.fill(anchors, steps, longest, array[rows]):
                values = convert(anchors, steps)
                if values.dtype == object:
                    self._long.append((which, rows, values))
                else:
                    array[rows] = values

    def arrays(self) -> list[Array]:
        """The points and the coefficients."""
        for which, rows, values in self._long:
            self._arrays[which] = self._arrays[which].astype(object, copy=False)
            self._arrays[which][rows] = values
        return self._arrays
