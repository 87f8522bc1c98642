"""Writing arrays of results."""

import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from .._errors import InputError
from .._types import Array
from .write import atomically, check_writable

FORMAT_VERSION = 1

_SEPARATORS = {".csv": ",", ".tsv": "\t"}
_UNWRITTEN = (".mat", ".json", ".xlsx", ".h5", ".png", ".pdf", ".svg")


def _cell(value: complex) -> str:
    return str(value).strip("()")


def text_lines(array: Array, separator: str = " ") -> Iterator[str]:
    """One line for each vector along the last axis, with every digit."""
    for row in np.atleast_2d(array).reshape(-1, array.shape[-1]):
        yield separator.join(map(_cell, row.tolist())) + "\n"


def bracket_lines(array: Array) -> Iterator[str]:
    """A vector or a matrix of rows, in fplll's format."""
    rows = (f"[{line[:-1]}]\n" for line in text_lines(array))
    if array.ndim == 1:
        yield from rows
    else:
        yield "["
        yield from rows
        yield "]\n"


def holds_brackets(path: Path | None) -> bool:
    """Whether this output is free text, and so may be in fplll's format."""
    return path is None or path.suffix.lower() not in (".npy", ".npz", *_SEPARATORS)


def check_output(path: Path | None) -> None:
    """Fail before the work if `write_arrays` could not write here."""
    if path is None:
        return
    if path.suffix.lower() in _UNWRITTEN:
        raise InputError(f"cannot write {path}: use .npz, .npy, .csv, .tsv or .txt")
    check_writable(path)


def write_arrays(path: Path | None, arrays: Mapping[str, Array], brackets: bool = False) -> None:
    """Write all the arrays to a `.npz` file, or the first to any other file or standard output."""
    first = next(iter(arrays.values()))
    suffix = path.suffix.lower() if path else ""
    lines = (
        bracket_lines(first)
        if brackets and holds_brackets(path)
        else text_lines(first, _SEPARATORS.get(suffix, " "))
    )
    if path is None:
        sys.stdout.writelines(lines)
        return
    if suffix in (".npy", ".npz") and any(
        array.dtype == object for array in (arrays.values() if suffix == ".npz" else [first])
    ):
        raise InputError(f"cannot write {path}: the integers are too long for {suffix}; use .txt")
    with atomically(path) as file:
        if suffix == ".npz":
            np.savez(file, allow_pickle=False, **arrays, format_version=FORMAT_VERSION)
        elif suffix == ".npy":
            np.save(file, first, allow_pickle=False)
        else:
            file.writelines(line.encode() for line in lines)
