"""`latgauss info`."""

from .. import _core, _parallel
from .._version import __version__


def command() -> None:
    """Show the version, the instruction set and the number of threads."""
    print(f"version: {__version__}")
    print(f"instruction set: {_core.isa} (this CPU runs {', '.join(_core.supported)})")
    print(f"threads: {_parallel.thread_count(None)}")
