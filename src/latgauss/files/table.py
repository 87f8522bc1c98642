"""Tables of numbers in text: CSV, TSV and whitespace, with titles, headers and row labels.

The layout is decided from the first lines. The rest is read in batches, so a large file is never
held as text.
"""

import contextlib
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._limits import require_memory
from .._types import Array
from . import numerals
from .layout import (
    GROUPED,
    MISSING,
    decimal_mark,
    find_delimiter,
    has_index,
    has_numbered_header,
    is_heading,
    looks_numeric,
    split_cells,
)
from .source import Hints, Source

_Line = tuple[int, str]

_HEAD_LINES, _BATCH_CHARACTERS = 200, 1 << 20
_COMMENT = re.compile(r"""[\s"']*(#(?![A-Z/0]+[!?]|N/A)|%|//|!)""")
_BLANK = re.compile(r"""[\s,;|"']*|\s*```\w*\s*""")
_SPACED = re.compile(r"[+-]?[1-9][0-9]{0,2}( [0-9]{3})+")
_TRAILING_COMMENT = re.compile(r"\s(#\s|%\s|//)")


def _content(lines: Iterable[str]) -> Iterator[_Line]:
    """Numbered lines, without comments and those that are blank."""
    for number, line in enumerate(lines, 1):
        line = numerals.tidy(line.rstrip("\r\n\x1a\x00"))
        if not _BLANK.fullmatch(line) and not _COMMENT.match(line):
            commented = "#" in line or "%" in line or "/" in line
            yield number, _TRAILING_COMMENT.split(line)[0] if commented else line


@dataclass(frozen=True)
class _Layout:
    delimiter: str | None
    decimal: str
    index: bool
    width: int

    def _number(self, cell: str, line: int) -> numerals.Number:
        grouping = "," if self.decimal == "." else "."
        whole, mark, fraction = cell.partition(self.decimal)
        if GROUPED[grouping].fullmatch(whole):
            whole = whole.replace(grouping, "")
        text = (whole.replace(" ", "") if _SPACED.fullmatch(whole) else whole) + mark + fraction
        value = None if grouping in text else numerals.parse(text.replace(",", "."))
        if value is None:
            problem = (
                "a value is missing"
                if cell.lower() in MISSING
                else f"{numerals.quoted(cell)} is not a number"
            )
            hint = (
                " with this decimal mark (see --decimal)"
                if grouping in cell and looks_numeric(cell)
                else ""
            )
            raise InputError(f"line {line}: {problem}{hint}")
        return value

    def _row(self, number: int, line: str) -> list[numerals.Number]:
        cells = split_cells(line, self.delimiter)
        if len(cells) != self.width:
            raise InputError(
                f"line {number} has {len(cells)} values, but the first row of numbers has "
                f"{self.width}"
            )
        return [self._number(cell, number) for cell in cells[self.index :]]

    def read(self, lines: list[_Line], quickly: bool) -> Array:
        """With `quickly`, NumPy tries first. It may, once the table is known to hold fractions."""
        if quickly and self.decimal == ".":
            with contextlib.suppress(ValueError):
                values = np.loadtxt(
                    [line for _, line in lines], delimiter=self.delimiter, comments=None, ndmin=2
                )
                if values.shape[1] == self.width and (abs(values) < 2**53).all():
                    return values[:, int(self.index) :]
        return numerals.to_array([self._row(*line) for line in lines])


def _batches(lines: Iterator[_Line], most_lines: int | None = None) -> Iterator[list[_Line]]:
    while True:
        batch, size = [], 0
        for line in lines:
            batch.append(line)
            size += len(line[1])
            if len(batch) >= 4 and (size > _BATCH_CHARACTERS or len(batch) == most_lines):
                break
        if not batch:
            return
        yield batch


def read_table(lines: Iterable[str], hints: Hints) -> Source:
    """A matrix with one row for each line of numbers."""
    content = _content(lines)
    head = next(_batches(content, _HEAD_LINES), [])
    declared = re.fullmatch(r'"?sep=(.)"?', head[0][1]) if head else None
    head = head[bool(declared) :]
    if not head:
        raise InputError("it holds no numbers")
    delimiter = (
        declared[1] if declared else find_delimiter([line for _, line in head], hints.decimal)
    )
    rows = [split_cells(line, delimiter) or [""] for _, line in head]
    skipped = len(list(itertools.takewhile(lambda cells: is_heading(cells, len(rows[-1])), rows)))
    if skipped == len(rows):
        raise InputError(
            f"it holds no row of numbers; line {head[0][0]} is {numerals.quoted(head[0][1])}"
        )
    if not (skipped and hints.header and len(rows[skipped - 1]) >= len(rows[skipped]) - 1 > 0):
        skipped += has_numbered_header(rows[skipped:], delimiter, hints)
    if skipped == len(rows):
        raise InputError("it holds no row of numbers")

    header, rows = rows[skipped - 1] if skipped else None, rows[skipped:]
    unfilled = delimiter is not None and head[skipped][1].rstrip(" ").endswith(delimiter)
    if unfilled and header and len(header) > len(rows[0]):
        raise InputError(f"the column {numerals.quoted(header[-1])} has no values")
    index = has_index(header, rows, delimiter, hints)
    cells = [cell for row in rows for cell in row[index:]]
    layout = _Layout(delimiter, decimal_mark(cells, delimiter, hints), index, len(rows[0]))
    parts = [layout.read(head[skipped:], quickly=False)]
    for count, batch in enumerate(_batches(content)):
        parts.append(layout.read(batch, quickly=parts[0].dtype.kind == "f"))
        if count % 16 == 0:
            require_memory(sum(part.nbytes for part in parts), "the table")
    if len({part.dtype for part in parts}) > 1 and any(
        part.dtype.kind in "Oi" and abs(part).max() > 2**53 for part in parts
    ):
        parts = [numerals.to_array([row for part in parts for row in part.tolist()])]

    remarks = {
        f"skipped {skipped} line{'s' * (skipped > 1)} of heading": skipped,
        "skipped a column of row labels": index,
        "skipped an empty last column": unfilled,
        "read decimal commas": layout.decimal == ",",
    }
    pairs = (
        hints.decimal is None
        and delimiter == ","
        and all(re.fullmatch(r"[+-]?[0-9]+(,[0-9]+)?", line) for _, line in head[skipped:])
    )
    return Source(
        np.concatenate(parts),
        "table",
        None,
        tuple(text for text, holds in remarks.items() if holds),
        pairs,
    )
