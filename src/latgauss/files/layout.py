"""Telling from a table's first lines its delimiter, headings, row labels and decimal mark."""

import csv
import re

from .._errors import InputError
from . import numerals
from .source import Hints

MISSING = frozenset(["", "na", "n/a", "#n/a", "null", "none", "-", "?"])
_INDEX_NAMES = re.compile(r"(?i)(unnamed: 0|index|idx|id|row|no\.?|#)?")
GROUPED = {mark: re.compile(rf"[+-]?[1-9][0-9]{{0,2}}(\{mark}[0-9]{{3}})+") for mark in ",."}
_MARKS = {"point": ".", "comma": ","}


def find_delimiter(lines: list[str], decimal: str | None) -> str | None:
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


def split_cells(line: str, delimiter: str | None) -> list[str]:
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


def looks_numeric(cell: str) -> bool:
    return any(
        numerals.parse(form) is not None
        for form in (cell, cell.replace(",", "."), re.sub("[,. ]", "", cell))
    )


def is_heading(cells: list[str], width: int) -> bool:
    """A title or header. A row of data with a flaw must not pass for one, or it would be lost."""
    filled = [cell for cell in cells if cell.lower() not in MISSING]
    if not any(looks_numeric(cell) for cell in filled):
        return any(re.match(r"\(?[^\d\s+\-.(#]", cell) for cell in filled)
    words = [cell for cell in filled if not looks_numeric(cell)]
    return len(cells) != width and bool(re.match(r"[^\W\d]", filled[0])) and filled[0] in words


def decimal_mark(cells: list[str], delimiter: str | None, hints: Hints) -> str:
    if hints.decimal:
        return _MARKS[hints.decimal]
    both = next((cell for cell in cells if "," in cell and "." in cell), None)
    if both:
        return max(",.", key=both.rfind)
    marked = {mark: [cell for cell in cells if mark in cell] for mark in ",."}
    plain = {
        mark: [cell for cell in found if not GROUPED[mark].fullmatch(cell)]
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


def has_numbered_header(rows: list[list[str]], delimiter: str | None, hints: Hints) -> bool:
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


def has_index(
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
            or not looks_numeric(column[0])
        )
    if not any(column) or (
        len(rows) > 1
        and all(re.match(r"[^\W\d]", cell) and not looks_numeric(cell) for cell in column)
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
