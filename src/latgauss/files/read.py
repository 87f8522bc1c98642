"""One reader for every command."""

from pathlib import Path

import numpy as np

from .._errors import InputError
from .._types import Array


def read_array(path: str) -> Array:
    """The array in a `.npy` file or a table of numbers."""
    try:
        if path.endswith(".npy"):
            return np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
        rows = [
            line.replace(",", " ").split()
            for line in Path(path).read_text().splitlines()
            if line.strip()
        ]
        for kind in (int, float):
            try:
                return np.array([[kind(cell) for cell in row] for row in rows])
            except ValueError:
                continue
        return np.array([[complex(cell) for cell in row] for row in rows])
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"cannot read {path}: {error}") from None
