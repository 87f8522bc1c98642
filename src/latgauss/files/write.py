"""Files are written whole or not at all."""

import contextlib
import csv
import io
import os
import stat
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, TypeAlias

from .._errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]


def _refusal(path: PathLike, error: OSError) -> InputError:
    return InputError(f"cannot write {os.fspath(path)}: {error.strerror or error}")


def _is_stream(path: Path) -> bool:
    """Whether the path is a device or a pipe, which must be written to and never replaced."""
    return path.exists() and not path.is_file() and not path.is_dir()


@contextlib.contextmanager
def _beside(target: Path) -> Iterator[tuple[Path, IO[bytes]]]:
    """A new file in the target's folder, removed afterwards unless it has been moved."""
    if target.is_dir():
        raise IsADirectoryError(0, "it is a folder")
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(0, "it is read-only")
    draft = target.with_name(f".{target.name[:64]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            yield draft, file
    finally:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def atomically(path: PathLike) -> Iterator[IO[bytes]]:
    """A binary file that replaces `path` only once it is complete and on disk."""
    try:
        if _is_stream(Path(path)):
            with open(path, "wb") as stream:
                yield stream
            return
        target = Path(os.path.realpath(path))
        with _beside(target) as (draft, file):
            yield file
            file.flush()
            os.fsync(file.fileno())
            if target.exists():
                draft.chmod(stat.S_IMODE(target.stat().st_mode))
            draft.replace(target)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise _refusal(path, error) from None


def check_writable(path: PathLike) -> None:
    """Fail now, and not after the work, if `path` cannot be written. Leaves it untouched."""
    try:
        if not _is_stream(Path(path)):
            with _beside(Path(os.path.realpath(path))) as (_, file):
                file.write(bytes(4096))
                file.flush()
    except OSError as error:
        raise _refusal(path, error) from None


def check_distinct(*paths: PathLike | None) -> None:
    """Refuse to let one file serve twice, since writing it would destroy its other use."""
    files = [
        os.path.realpath(path) for path in paths if path is not None and not _is_stream(Path(path))
    ]
    if len(set(files)) < len(files):
        twice = next(path for path in files if files.count(path) > 1)
        raise InputError(
            f"{os.path.basename(twice)} is named for two purposes; give each its own file"
        )


def _as_text(cell: object) -> object:
    """A leading apostrophe stops a spreadsheet from running a label as a formula."""
    if isinstance(cell, str) and cell.lstrip(" ").startswith(
        ("=", "+", "-", "@", "\t", "\r", "\n")
    ):
        return f"'{cell}"
    return cell


def write_csv(path: PathLike, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Write a table with a header row."""
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_as_text(cell) for cell in row] for row in rows)])
    with atomically(path) as file:
        file.write(text.getvalue().encode(errors="replace"))
