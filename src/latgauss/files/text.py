"""Finding a text file's encoding and format."""

import codecs
import io
import itertools
import json
import re
from collections.abc import Iterator
from typing import IO

from .._errors import InputError
from .._limits import require_memory
from .brackets import read_brackets
from .json_text import read_json
from .source import Hints, Source, no_variables
from .table import read_table

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}

# Python's objects for the numbers in a byte of text, at worst.
_BYTES_A_CHARACTER = 24

_OPENING = re.compile(r"\s*(?:[A-Za-z_]\w*\s*=\s*)?(\{|\[(?!\s*[A-Za-z]{4}))")


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    if 0 in start.rstrip(b"\0"):
        even, odd = start[::2].count(0), start[1::2].count(0)
        if max(even, odd) < 0.3 * len(start) or min(even, odd) > 0.05 * len(start):
            raise InputError("it is neither text nor a NumPy or MATLAB file")
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        # Numbers are ASCII in every code page. Only a title could come out wrong.
        return "cp1252"
    return "utf-8"


def _preamble(lines: Iterator[str]) -> tuple[list[str], re.Match[str] | None]:
    """The lines up to the first that has a number or opens a bracket, and that opening."""
    taken = []
    for line in lines:
        taken.append(line)
        if not re.match(r"\s*(#|%|//)", line):
            if opening := _OPENING.match(line.lstrip("\ufeff")):
                return taken, opening
            if re.search("[0-9]", line) and not re.match(r"\s*[^\W\d]", line):
                break
        if len(taken) > 1000:
            break
    return taken, None


def read_text(file: IO[bytes], size: int, name: str | None, hints: Hints) -> Source:
    """The array in a seekable file of text."""
    encoding = _encoding(file.read(1 << 16))
    file.seek(0)
    stream = io.TextIOWrapper(file, encoding, errors="replace")
    taken, opening = _preamble(stream)
    if opening is None:
        no_variables(name)
        return read_table(itertools.chain(taken, stream), hints)
    require_memory(_BYTES_A_CHARACTER * size, "reading it")
    # Blank lines stand in for the preamble, so that line numbers in messages hold.
    text = (
        "\n" * (len(taken) - 1)
        + opening.string[opening.start(1) :]
        + stream.read().rstrip("\x1a\x00\n`")
    )
    if opening[1] == "{" or "," in text or '"' in text:
        try:
            return read_json(text, name)
        except json.JSONDecodeError as error:
            if opening[1] == "{":
                raise InputError(f"it is not valid JSON: {error}") from None
    no_variables(name)
    return read_brackets(text)
