"""From the files that a command names to the library's arguments."""

import numpy as np

from .._types import Array
from ..files.read import read_array
from ..lattice import Lattice
from ._terminal import note


def read_lattice(path: str, rows: bool) -> Lattice:
    """The lattice of a basis file. Says how it was read."""
    matrix = read_array(path)
    lattice = Lattice.from_rows(matrix) if rows else Lattice(matrix)
    kind, count = "integer" if lattice.is_integer else "real", lattice.basis.shape[1]
    note(
        f"{path}: {count} {kind} vectors of dimension {lattice.dimension}, read as "
        f"{'rows' if rows else 'columns'}"
    )
    return lattice


def read_vectors(path: str, length: int) -> Array:
    """One vector, from a row or a column, or a batch with one in each row."""
    array = read_array(path)
    return np.ravel(array) if array.size == length else array
