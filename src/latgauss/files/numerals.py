"""Numbers as people, spreadsheets, Fortran, MATLAB and Python write them."""

import re
from collections.abc import Sequence

import numpy as np

from .. import _checks
from .._errors import InputError
from .._types import Array

Number = int | float | complex

_MOST_DIGITS = 100_000

_PLAIN = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?"
_UNSIGNED = rf"(?:{_PLAIN}|(?i:inf(?:inity)?|nan))"
_INTEGER = re.compile(r"[+-]?[0-9]+")
_REAL = re.compile(rf"[+-]?{_UNSIGNED}")
_COMPLEX = re.compile(rf"(?:([+-]?{_UNSIGNED})(?=[+-]))?(?:\+(?=-))?([+-]?{_UNSIGNED})\*?[ijIJ]")
_SPACED_COMPLEX = re.compile(rf"(?<=[0-9.]) +([+-]) +(?={_PLAIN}[ij]\b)")

# Typeset minus signs, and the spaces that do not break.
_LOOKALIKES = str.maketrans(
    {"\u2212": "-", "\u2013": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " "}
)


def tidy(line: str) -> str:
    """Plain signs and spaces, and MATLAB's `1 + 2i` as one word."""
    if not line.isascii():
        line = line.translate(_LOOKALIKES).replace("\ufeff", "").replace("\u200b", "")
    return _SPACED_COMPLEX.sub(r"\1", line) if "i" in line or "j" in line else line


def _float(text: str) -> float:
    return float(text.replace("D", "e").replace("d", "e"))


def _integer(text: str) -> int:
    """In halves where needed, since Python limits the digits of one conversion."""
    if len(text) > _MOST_DIGITS:
        raise InputError(f"an integer has {len(text):,} digits, past the limit of {_MOST_DIGITS:,}")
    if len(text) <= 600:
        return int(text)
    if text[0] in "+-":
        return int(f"{text[0]}1") * _integer(text[1:])
    half = len(text) // 2
    return _integer(text[:-half]) * int(10**half) + _integer(text[-half:])


def parse(text: str) -> Number | None:
    """The number that a cell spells, or None. Integers stay exact."""
    if _INTEGER.fullmatch(text):
        return _integer(text)
    if _REAL.fullmatch(text):
        return _float(text)
    inner = text[1:-1] if text.startswith("(") and text.endswith(")") else text
    if match := _COMPLEX.fullmatch(inner):
        return complex(_float(match[1] or "0"), _float(match[2]))
    return None


def quoted(text: str) -> str:
    """A cell for a message, cut short."""
    return repr(text if len(text) <= 40 else f"{text[:37]}...")


def to_array(rows: Sequence[object]) -> Array:
    """Nested lists of numbers as one array, with no integer rounded."""
    array = _checks.numeric("the entry at ", list(rows))
    return _checks.narrow(array) if array.dtype.kind == "u" else np.asarray(array)
