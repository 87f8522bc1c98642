"""Array types shared by every layer."""

from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
# int64, or Python integers in an object array where int64 is too small.
Integers: TypeAlias = NDArray[Any]

if TYPE_CHECKING:
    Seed: TypeAlias = int | np.integer[Any] | np.random.Generator | None
else:
    # Naming the generator would import numpy.random at start-up.
    Seed = Any
