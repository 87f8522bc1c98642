"""fplll's bracket format, `[[1 0] [0 1]]`, with its relatives from Sage, NumPy and MATLAB."""

import re

from .._errors import InputError
from .._types import Array
from . import numerals
from .source import Source

_TOKEN = re.compile(r"[\[\];]|[^\s\[\];,]+")
_DEEPEST = 8


def _groups(text: str) -> list[list[object]]:
    """The top-level bracket groups, as nested lists. A semicolon ends a row."""
    stack: list[list[object]] = [[]]
    for number, line in enumerate(text.split("\n"), 1):
        for token in _TOKEN.findall(numerals.tidy(re.split("[#%]", line)[0])):
            if token == "[":
                if len(stack) > _DEEPEST:
                    raise InputError(
                        f"line {number}: brackets are nested more than {_DEEPEST} deep"
                    )
                stack.append([])
            elif len(stack) == 1:
                if token != ";":
                    raise InputError(
                        f"line {number}: {numerals.quoted(token)} is outside any bracket"
                    )
            elif token == "]":
                done = stack.pop()
                stack[-1].append(_split_rows(done))
            elif token == ";":
                stack[-1].append(None)
            elif (value := numerals.parse(token)) is None:
                raise InputError(f"line {number}: {numerals.quoted(token)} is not a number")
            else:
                stack[-1].append(value)
    if len(stack) > 1:
        raise InputError("a bracket is never closed; the file may be cut short")
    return [group for group in stack[0] if isinstance(group, list)]


def _split_rows(items: list[object]) -> list[object]:
    if None not in items:
        return items
    rows: list[list[object]] = [[]]
    for item in items:
        if item is None:
            rows.append([])
        else:
            rows[-1].append(item)
    return [row for row in rows if row]


def _to_array(group: list[object] | list[list[object]]) -> Array:
    lengths = [len(row) if isinstance(row, list) else None for row in group]
    for number, length in enumerate(lengths, 1):
        if length != lengths[0]:
            raise InputError(
                f"row {number} has {length or 'no'} entries, but row 1 has {lengths[0] or 'none'}"
            )
    return numerals.to_array(group)


def read_brackets(text: str) -> Source:
    """A vector, a matrix of rows, or a matrix and then one or more vectors."""
    # In MATLAB, lines of equal length inside one pair of brackets are rows.
    lengths = {
        len(numerals.tidy(line).split()) for line in re.sub(r"[\[\],;]", " ", text).split("\n")
    } - {0}
    if text.count("[") == 1 and len(lengths) == 1:
        before, _, inside = text.rstrip().partition("[")
        text = before + "[" + inside.replace("\n", ";\n")
    groups = _groups(text)
    if not groups:
        raise InputError("it holds no numbers")
    # With semicolons or commas it is a literal from MATLAB or Python, and like a table.
    literal = re.search(r"^[^#%\n]*[,;]\s*[^\s#%]", text, re.MULTILINE) is not None
    nested = any(isinstance(item, list) for item in groups[0])
    first, rest = (groups[0], groups[1:]) if nested or len(groups) == 1 else (groups, [])
    trailer = _to_array(rest[0] if len(rest) == 1 else rest) if rest else None
    return Source(_to_array(first), "table" if literal else "brackets", trailer)
