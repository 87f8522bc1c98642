"""One reader for every command. A file's content decides its format, not its name."""

import io
import os
import sys
from pathlib import Path
from typing import IO

from .. import _checks
from .._errors import InputError
from .._limits import MOST_FILE_BYTES, require_at_most, require_memory
from . import binary
from .source import Hints, Source
from .text import read_text

_NO_HINTS = Hints()

_OTHER_FORMATS = {
    b"\x1f\x8b": "it is compressed with gzip; unpack it first",
    b"\xd0\xcf\x11\xe0": "it is an Office document; save the sheet as CSV",
    **dict.fromkeys(
        [b"\x80\x02", b"\x80\x03", b"\x80\x04", b"\x80\x05"],
        "it is a pickle, which is never loaded",
    ),
}


def read_stream(
    file: IO[bytes], name: str | None = None, hints: Hints = _NO_HINTS, path: Path | None = None
) -> Source:
    """The array in a seekable binary file."""
    size = file.seek(0, os.SEEK_END)
    require_at_most("its size in bytes", size, MOST_FILE_BYTES)
    file.seek(0)
    start = file.read(520)
    file.seek(0)
    for magic, problem in _OTHER_FORMATS.items():
        if start.startswith(magic):
            raise InputError(problem)
    hdf5 = b"\x89HDF" in (start[:4], start[512:516])
    mat5 = start[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or (
        path is not None and path.suffix == ".mat" and 0 in start[:4]
    )
    if not (hdf5 or mat5 or start.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06"))):
        return read_text(file, size, name, hints)
    try:
        if start.startswith(b"\x93"):
            return binary.read_npy(file, size, name, path)
        if start.startswith(b"PK"):
            return binary.read_npz(file, name)
        return (
            binary.read_hdf5(file, name, start.startswith(b"MATLAB"))
            if hdf5
            else binary.read_mat5(file, name)
        )
    except (InputError, MemoryError):
        raise
    except Exception as error:
        # Each library has errors of its own for a damaged file.
        raise InputError(f"it is damaged, cut short or too large to open ({error})") from None


def _buffered(stream: IO[bytes]) -> IO[bytes]:
    """A seekable copy of a pipe."""
    copy = io.BytesIO()
    while block := stream.read(1 << 24):
        copy.write(block)
        require_at_most("its size in bytes", copy.tell(), MOST_FILE_BYTES)
        require_memory(copy.tell(), "reading it")
        if copy.tell() == len(block) and not block.strip(b"\0"):
            raise InputError("it holds only zero bytes")
    return copy


def read(spec: str, hints: Hints = _NO_HINTS) -> Source:
    """The finite numbers in `FILE`, `FILE:NAME`, or `-` for standard input."""
    place, colon, variable = spec.rpartition(":")
    named = colon and not os.path.exists(spec) and (place == "-" or os.path.exists(place))
    place, name = (place, variable) if named else (spec, None)
    try:
        if place == "-":
            source = read_stream(_buffered(sys.stdin.buffer), name, hints)
        else:
            with open(place, "rb") as file:
                regular = os.path.isfile(place)
                source = read_stream(
                    file if regular else _buffered(file),
                    name,
                    hints,
                    Path(place) if regular else None,
                )
        if not source.array.size:
            raise InputError("it holds no numbers")
        # A large array is checked piece by piece as it is used.
        if source.array.size < 1 << 22:
            _checks.finite("the entry at ", source.array)
        return source
    except (InputError, OSError) as error:
        reason = error.strerror if isinstance(error, OSError) and error.strerror else error
        raise InputError(
            f"cannot read {'standard input' if spec == '-' else spec}: {reason}"
        ) from None
