"""Validation of arguments. Each check returns the clean value or raises `InputError`."""

import math
import numbers
import time
from collections.abc import Collection
from typing import Any

import numpy as np

from ._errors import InputError
from ._types import Array, Floats, Integers

# Every integer below this is a double.
EXACT = 2**53

# Six printed digits leave each entry off by up to 5e-6 of its size.
_ASYMMETRY = 2e-5


def whole(name: str, value: object, low: int, high: int = 2**62) -> int:
    """An integer from `low` to `high`."""
    if type(value) is int and low <= value <= high:
        return value
    if isinstance(value, numbers.Integral) and not isinstance(value, bool):
        if low <= int(value) <= high:
            return int(value)
        if int(value) > high:
            raise InputError(f"{name} is limited to {high:,}, got {value}")
    raise InputError(f"{name} must be an integer of at least {low}, got {value!r}")


def number(
    name: str, value: object, low: float, high: float = math.inf, *, closed: bool = False
) -> float:
    """A finite number between `low` and `high`, which are allowed only if `closed`."""
    if type(value) is float and low < value < high:
        return value
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            result = float(value)
        except OverflowError:
            raise InputError(f"{name} is past the limit of a double, 1.8e308") from None
        if math.isfinite(result) and (low <= result <= high if closed else low < result < high):
            return result
    if high < math.inf:
        wanted = f"from {low:g} to {high:g}" if closed else f"strictly between {low:g} and {high:g}"
    else:
        wanted = f"of at least {low:g}" if closed else f"above {low:g}"
    raise InputError(f"{name} must be a finite number {wanted}, got {value!r}")


def flag(name: str, value: object) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be true or false, got {value!r}")
    return bool(value)


def choice(name: str, value: object, options: Collection[str]) -> str:
    """One of `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"unknown {name} {value!r}; choose from {', '.join(options)}")
    return value


def first_index(where: Array) -> tuple[int, ...]:
    """The index of the first true entry."""
    return tuple(int(i) for i in np.unravel_index(np.argmax(where), where.shape))


def entry_name(name: str, index: tuple[int, ...]) -> str:
    """How an entry is written in a message: `H[2, 0]`."""
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def finite(name: str, array: Array) -> Array:
    """An array with no NaN or infinity."""
    if array.dtype.kind in "fc" and not np.isfinite(array).all():
        index = first_index(~np.isfinite(array))
        raise InputError(f"{entry_name(name, index)} is {array[index]}; it must be finite")
    return array


def narrow(integers: Integers) -> Integers:
    """The same integers as int64 where they fit, and as Python integers otherwise."""
    if integers.dtype.kind in "Ou" and integers.size:
        fits = int(integers.max()) < 2**63 and int(integers.min()) > -(2**63)
        return integers.astype(np.int64 if fits else object)
    return integers.astype(np.int64, copy=False)


def _from_objects(name: str, array: Array) -> Array:
    entries = array.ravel().tolist()
    if all(hasattr(entry, "__index__") for entry in entries):
        return narrow(np.array([int(entry) for entry in entries], object).reshape(array.shape))
    for position, entry in enumerate(entries):
        if not isinstance(entry, numbers.Number):
            problem = f"is {entry!r}, not a number"
        elif isinstance(entry, int) and (entry.bit_length() > 1023 or float(entry) != entry):
            problem = (
                "is an integer that a double would round, beside entries that are not integers"
            )
        else:
            continue
        index = tuple(int(i) for i in np.unravel_index(position, array.shape))
        raise InputError(f"{entry_name(name, index)} {problem}")
    return array.astype(complex if any(isinstance(entry, complex) for entry in entries) else float)


def numeric(name: str, value: Any) -> Array:
    """An array of numbers, without a copy where that is possible. Integers stay exact."""
    # The first mention of np.ma imports it, which takes longer than many whole calls.
    if hasattr(value, "mask") and np.ma.is_masked(value):
        index = first_index(np.ma.getmaskarray(value))
        raise InputError(f"{entry_name(name, index)} is masked; every entry needs a value")
    if hasattr(value, "nrows") and hasattr(value, "ncols"):
        # A matrix of fpylll's, python-flint's or Sage's.
        rows, columns = (size() if callable(size) else size for size in (value.nrows, value.ncols))
        value = [[value[i, j] for j in range(columns)] for i in range(rows)]
    try:
        array = np.asarray(value)
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{name} must be a rectangular array of numbers: {error}") from None
    # NumPy rounds a list to doubles when its integers fit no single integer type.
    if array.dtype.kind == "f" and isinstance(value, list | tuple) and (abs(array) >= EXACT).any():
        array = np.array(value, dtype=object)
    if array.dtype.kind == "O":
        return _from_objects(name, array)
    if array.dtype.kind not in "biufc":
        raise InputError(f"{name} must hold numbers, got {array.dtype}")
    return array


def real(name: str, value: object) -> Array:
    """Finite real numbers: float64, or exact integers if they came as integers."""
    array = numeric(name, value)
    if array.dtype.kind == "c":
        raise InputError(f"{name} must be real, got {array.dtype}")
    if array.dtype.kind == "f":
        return finite(name, array.astype(np.float64, copy=False))
    return narrow(array)


def floats(name: str, value: object) -> Floats:
    """Finite real numbers as float64."""
    try:
        return real(name, value).astype(np.float64, copy=False)
    except OverflowError:
        raise InputError(f"{name} is past the limit of a double, 1.8e308") from None


def integers(name: str, value: object) -> Integers:
    """Whole numbers, of any type, as exact integers."""
    array = real(name, value)
    if array.dtype.kind != "f":
        return array
    if (wrong := (array != np.rint(array)) | (abs(array) >= EXACT)).any():
        index = first_index(wrong)
        raise InputError(f"{entry_name(name, index)} is {array[index]}; it must be an integer")
    return array.astype(np.int64)


def hermitian(name: str, matrices: Array) -> Array:
    """Square matrices (..., n, n) made exactly symmetric, if they were so to six digits."""
    if matrices.ndim < 2 or matrices.shape[-1] != matrices.shape[-2] or not matrices.shape[-1]:
        raise InputError(f"{name} must be a square matrix, got shape {matrices.shape}")
    mirrored = matrices.mT.conj()
    scale = np.sqrt(abs(np.diagonal(matrices, axis1=-2, axis2=-1)))
    apart = abs(matrices - mirrored) > _ASYMMETRY * scale[..., None] * scale[..., None, :]
    if apart.any():
        *lead, i, j = first_index(apart)
        first, second = (*lead, i, j), (*lead, j, i)
        raise InputError(
            f"{name} must be symmetric, but {entry_name(name, first)} is {matrices[first]} "
            f"and {entry_name(name, second)} is {matrices[second]}"
        )
    symmetric: Array = matrices / 2 + mirrored / 2
    return symmetric


def cholesky(name: str, matrices: Array) -> Array:
    """The lower Cholesky factors of symmetric positive definite matrices."""
    symmetric = hermitian(name, matrices)
    try:
        lower = np.linalg.cholesky(symmetric)
        pivots, diagonal = (np.diagonal(m, axis1=-2, axis2=-1).real for m in (lower, symmetric))
        # A singular matrix can pass on rounding alone.
        if (pivots**2 > 4 * symmetric.shape[-1] * np.finfo(float).eps * diagonal).all():
            return lower
    except np.linalg.LinAlgError:
        pass
    eigenvalues = np.linalg.eigvalsh(symmetric)
    raise InputError(
        f"{name} must be positive definite, but its eigenvalues run from "
        f"{eigenvalues.min():.3g} to {eigenvalues.max():.3g}"
    )


def deadline(time_limit: object) -> float:
    """When a call that starts now must end, on the clock of `time.monotonic`."""
    if time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf):
        return math.inf
    return time.monotonic() + number("time_limit", time_limit, 0, closed=True)
