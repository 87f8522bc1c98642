"""What the commands show: notes and progress on standard error, tables on standard output."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator, Sequence

from .._text import printable

_SECONDS_BETWEEN_LINES = 5.0


def note(text: str) -> None:
    """Tell the user something that is not a result."""
    print(printable(text), file=sys.stderr, flush=True)


def print_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Aligned columns, the first to the left. Nothing is cut to fit the terminal."""
    lines = [[printable(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    first, *widths = (max(map(len, column)) for column in zip(*lines, strict=True))
    for label, *cells in lines:
        print(label.ljust(first), *map(str.rjust, cells, widths), sep="  ")


@contextlib.contextmanager
def progress_bar(name: str) -> Iterator[Callable[[float], None]]:
    """Gives a function to call with the share done. A log gets a line every few seconds."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True) as bar:
            task = bar.add_task(name, total=1)
            yield lambda done: bar.update(task, completed=done)
        return
    due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def report(done: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            note(f"{name}: {done:.0%}")

    yield report
    note(f"{name}: done")
