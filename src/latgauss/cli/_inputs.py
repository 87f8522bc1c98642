"""From the files that a command names to the library's arguments."""

import io
import os
import re
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._types import Array
from ..files.read import read, read_stream
from ..files.source import Hints, Source
from ..lattice import Lattice
from ._options import Batch, Decimal
from ._terminal import note

_TYPED_VECTOR = re.compile(r"\[?\s*[-+]?\.?[0-9][-+0-9.eE,\s]*\]?")


@dataclass
class Inputs:
    """Reads a command's files under its flags, and says on standard error what it read."""

    header: bool | None = None
    index: bool | None = None
    decimal: Decimal | None = None
    batch: Batch | None = None
    # Whether the last matrix was in brackets, and the target that followed it.
    bracketed: bool = False
    trailer: Array | None = None

    def _read(self, spec: str, trailer: bool = False) -> Source:
        source = read(spec, Hints(self.header, self.index, self.decimal and self.decimal.value))
        if source.trailer is not None and not trailer:
            note(f"{spec}: ignored the vector after the matrix")
        if source.remarks:
            note(f"{spec}: {'; '.join(source.remarks)}")
        return source

    def matrix(self, spec: str, trailer: bool = False) -> Array:
        """A matrix as it is written. With `trailer`, a vector may follow it."""
        source = self._read(spec, trailer)
        self.bracketed, self.trailer = source.kind == "brackets", source.trailer
        if source.array.ndim > 2:
            raise InputError(f"{spec} must hold a matrix, but its shape is {source.array.shape}")
        return np.atleast_2d(source.array)

    def lattice(self, spec: str, rows: bool | None, trailer: bool = False) -> Lattice:
        """fplll's brackets hold rows, and other formats columns, unless `rows` says otherwise."""
        matrix = self.matrix(spec, trailer)
        rows = self.bracketed if rows is None else rows
        basis, kind = (
            matrix.T if rows else matrix,
            "real" if matrix.dtype.kind in "fc" else "integer",
        )
        note(
            f"{spec}: {basis.shape[1]} {kind} vectors of dimension {len(basis)}, read as "
            f"{'rows' if rows else 'columns'}"
        )
        return Lattice(basis)

    def vectors(self, spec: str, length: int) -> Array:
        """One vector, from a row, a column or the command line itself; or a batch of them."""
        if _TYPED_VECTOR.fullmatch(spec) and not os.path.exists(spec):
            source = read_stream(io.BytesIO(f"[{spec.strip('[]')}]".encode()))
        else:
            source = self._read(spec)
        array = source.array
        if array.size == length and max(array.shape, default=1) == length:
            return array.reshape(length)
        if source.maybe_decimal and array.shape == (length, 2):
            raise InputError(
                f"{spec} could be one vector with decimal commas; say --decimal comma or --decimal "
                "point"
            )
        first, last = array.shape[-1:] == (length,), array.shape[:1] == (length,)
        if self.batch is None and source.kind == "matlab" and first and last:
            raise InputError(
                f"{spec} could hold its vectors as rows or as columns; say --batch first or "
                "--batch last"
            )
        if last and (self.batch == Batch.LAST or (self.batch is None and source.kind == "matlab")):
            note(f"{spec}: vectors of length {length}, with the batch on the last axis")
            return np.moveaxis(array, 0, -1)
        if not first:
            hint = ". For one vector in each column say --batch last" if last else ""
            if array.shape == (length + 1, 1) and array[0, 0] == 0:
                hint = ". If its first line is a header say --header"
            raise InputError(
                f"{spec} must hold vectors of length {length}, but its shape is {array.shape}{hint}"
            )
        return array

    def channels(self, spec: str) -> Array:
        """Matrices (..., receive, transmit). MATLAB's habit is the batch on the last axes."""
        source = self._read(spec)
        array, shape = source.array, source.array.shape
        if array.ndim < 2:
            raise InputError(
                f"{spec} must hold receive x transmit matrices, but its shape is {shape}"
            )
        last = source.kind == "matlab" if self.batch is None else self.batch == Batch.LAST
        if array.ndim > 2 and self.batch is None:
            usual, other = (shape[:2], shape[-2:]) if last else (shape[-2:], shape[:2])
            # Doubt the habit where it alone would give matrices of an odd shape.
            odd = usual[1] > 2 * usual[0] or usual[0] > 16 * usual[1]
            if odd and max(usual) > 2 * max(other) and min(other) > 1:
                raise InputError(
                    f"{spec} has shape {shape}, which could be {usual[0]}x{usual[1]} or "
                    f"{other[0]}x{other[1]} channels; say --batch first or --batch last"
                )
        if last and array.ndim > 2:
            array = np.moveaxis(array, (0, 1), (-2, -1))
        count, where = (
            array.size // (array.shape[-2] * array.shape[-1]),
            ", batch last" * (last and array.ndim > 2),
        )
        note(
            f"{spec}: {count} channel{'s' * (count > 1)} of {array.shape[-2]} receive x "
            f"{array.shape[-1]} transmit{where}"
        )
        return array
