"""Tables of numbers in text: CSV, TSV and whitespace, with titles, headers and row labels.

The layout is decided from the first lines. The rest is read in batches, so a large file is never
held as text.
"""

import contextlib
import csv
import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._limits import require_memory
from .._types import Array
from . import numerals
from .source import Hints, Source

_Line = tuple[int, str]

_HEAD_LINES, _BATCH_CHARACTERS = 200, 1 << 20
_COMMENT = re.compile(r"""[\s"']*(#(?![A-Z/0]+[!?]|N/A)|%|//|!)""")
_TRAILING_COMMENT = re.compile(r"\s(#\s|%\s|//)")
_MISSING = frozenset(["", "na", "n/a", "#n/a", "null", "none", "-", "?"])
_INDEX_NAMES = re.compile(r"(?i)(unnamed: 0|index|idx|id|row|no\.?|#)?")
_GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",."}
_MARKS = {"point": ".", "comma": ","}


def _content(lines: Iterable[str]) -> Iterator[_Line]:
    """Numbered lines, without comments and those that are blank."""
    for number, line in enumerate(lines, 1):
        line = numerals.tidy(line.rstrip("\r\n\x1a\x00"))
        if line.strip(' \t,;|"') and not _COMMENT.match(line):
            commented = "#" in line or "%" in line or "/" in line
            yield number, _TRAILING_COMMENT.split(line)[0] if commented else line


def _delimiter(lines: list[str], decimal: str | None) -> str | None:
    """None means whitespace. Titles can hold anything, so the last lines decide."""
    sample = [re.sub(r'"[^"]*"', "0", line).strip(" ") for line in lines[-2:]][-1]
    for mark in ";|":
        if mark in sample.strip(mark) or sample.startswith(mark):
            return mark
    if "\t" in sample.strip() and not re.search(r",\s|\s,|[0-9] +[-+0-9]", sample):
        return "\t"
    spaced = re.search(r"[0-9]\s+[-+0-9]", sample)
    if "," in sample and decimal != "comma" and not (spaced and not re.search(r",\s", sample)):
        return ","
    return ";" if sample.endswith(";") and not spaced else None


def _split(line: str, delimiter: str | None) -> list[str]:
    if delimiter is None:
        cells = (
            re.findall(r'"[^"]*"|\S+', line.rstrip("; "))
            if '"' in line
            else line.rstrip("; ").split()
        )
    elif '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"a quoted cell cannot be read: {error}") from None
    else:
        cells = line.split(delimiter)
    cells = [cell.strip().strip("\"'").strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _looks_numeric(cell: str) -> bool:
    return any(
        numerals.parse(form) is not None
        for form in (cell, cell.replace(",", "."), re.sub("[,. ]", "", cell))
    )


def _is_heading(cells: list[str], width: int) -> bool:
    """A title or header. A row of data with a flaw must not pass for one, or it would be lost."""
    filled = [cell for cell in cells if cell.lower() not in _MISSING]
    if not any(_looks_numeric(cell) for cell in filled):
        return any(re.match(r"[^\d\s+\-.(]", cell) for cell in filled)
    words = [cell for cell in filled if not _looks_numeric(cell)]
    return len(cells) != width and bool(re.match(r"[^\W\d]", filled[0])) and filled[0] in words


def _decimal_mark(cells: list[str], delimiter: str | None, hints: Hints) -> str:
    if hints.decimal:
        return _MARKS[hints.decimal]
    both = next((cell for cell in cells if "," in cell and "." in cell), None)
    if both:
        return max(",.", key=both.rfind)
    marked = {mark: [cell for cell in cells if mark in cell] for mark in ",."}
    plain = {
        mark: [cell for cell in found if not _GROUPED[mark].fullmatch(cell)]
        for mark, found in marked.items()
    }
    if plain["."] or plain[","]:
        return "." if plain["."] else ","
    doubtful = marked[","] or (marked["."] if delimiter == ";" else [])
    if doubtful:
        raise InputError(
            f"{numerals.quoted(doubtful[0])} could have a decimal mark or a thousands separator; "
            "say which with --decimal point or --decimal comma"
        )
    return "."


def _counts(cells: list[str], start: int = 0) -> bool:
    return cells == [str(i) for i in range(start, start + len(cells))]


def _has_numbered_header(rows: list[list[str]], delimiter: str | None, hints: Hints) -> bool:
    """pandas names unnamed columns 0, 1, 2, ..., which could as well be a row of the data."""
    if hints.header is not None:
        return hints.header
    first, rest = rows[0], rows[1:]
    if not rest:
        return False
    if _INDEX_NAMES.fullmatch(first[0]) and _counts(first[1:]) and len(first) > 1:
        return True
    if len(first) == len(rest[0]) - 1 and _counts(first):
        return True
    integers = all(re.fullmatch(r"[+-]?[0-9]+", cell) for row in rest for cell in row)
    if (
        delimiter
        and _counts(first)
        and len(first) > 1
        and not (len(rows) == len(first) == 2 and integers)
    ):
        raise InputError(
            "the first row is 0, 1, ..., as in a header from pandas; say --header or --no-header"
        )
    return False


def _has_index(
    header: list[str] | None, rows: list[list[str]], delimiter: str | None, hints: Hints
) -> bool:
    if hints.index is not None:
        return hints.index
    column, width = [row[0] for row in rows], len(rows[0])
    if width < 2:
        return False
    if header and (
        len(header) == width - 1 or (len(header) == width and _INDEX_NAMES.fullmatch(header[0]))
    ):
        return (
            not any(column)
            or len(header) == width
            or _counts(column)
            or _counts(column, 1)
            or not _looks_numeric(column[0])
        )
    if not any(column) or (
        len(rows) > 1
        and all(re.match(r"[^\W\d]", cell) and not _looks_numeric(cell) for cell in column)
    ):
        return True
    fractions = any(not re.fullmatch(r"[+-]?[0-9]+", cell) for row in rows for cell in row[1:])
    one_wider = width == len(rows) + 1 > 2
    from_zero = _counts(column) and (
        one_wider or len(rows) > 2 or (len(rows) == 2 and fractions and bool(delimiter))
    )
    if from_zero or (_counts(column, 1) and (one_wider or (len(rows) > 2 and fractions))):
        raise InputError(
            "the first column counts the rows, as an index does; say --index or --no-index"
        )
    return False


@dataclass(frozen=True)
class _Layout:
    delimiter: str | None
    decimal: str
    index: bool
    width: int

    def _number(self, cell: str, line: int) -> numerals.Number:
        grouping = "," if self.decimal == "." else "."
        whole, mark, fraction = cell.partition(self.decimal)
        if _GROUPED[grouping].fullmatch(whole):
            whole = whole.replace(grouping, "")
        text = whole + mark + fraction
        value = None if grouping in text else numerals.parse(text.replace(",", "."))
        if value is None:
            problem = (
                "a value is missing"
                if cell.lower() in _MISSING
                else f"{numerals.quoted(cell)} is not a number"
            )
            hint = (
                " with this decimal mark (see --decimal)"
                if grouping in cell and _looks_numeric(cell)
                else ""
            )
            raise InputError(f"line {line}: {problem}{hint}")
        return value

    def _row(self, number: int, line: str) -> list[numerals.Number]:
        cells = _split(line, self.delimiter)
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
    delimiter = declared[1] if declared else _delimiter([line for _, line in head], hints.decimal)
    rows = [_split(line, delimiter) for _, line in head]
    skipped = len(list(itertools.takewhile(lambda cells: _is_heading(cells, len(rows[-1])), rows)))
    if skipped == len(rows):
        raise InputError(
            f"it holds no row of numbers; line {head[0][0]} is {numerals.quoted(head[0][1])}"
        )
    if not (skipped and hints.header and len(rows[skipped - 1]) >= len(rows[skipped]) - 1 > 0):
        skipped += _has_numbered_header(rows[skipped:], delimiter, hints)
    if skipped == len(rows) or not rows[skipped]:
        raise InputError("it holds no row of numbers")

    header, rows = rows[skipped - 1] if skipped else None, rows[skipped:]
    index = _has_index(header, [row or [""] for row in rows], delimiter, hints)
    cells = [cell for row in rows for cell in row[index:]]
    layout = _Layout(delimiter, _decimal_mark(cells, delimiter, hints), index, len(rows[0]))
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
