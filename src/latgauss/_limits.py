"""The sizes that are supported, and refusing at once what cannot fit in memory."""

import contextlib
import math
import os
from pathlib import Path

from ._errors import InputError

MOST_VECTORS = 2048  # in a basis
MOST_DIMENSION = 65_536
MOST_STREAMS = 512
MOST_ANTENNAS = 4096
MOST_FILE_BYTES = 16 << 30

# Below this, asking the system would cost more than the allocation.
_SMALL = 32 << 20


def require_at_most(what: str, value: int, limit: int, hint: str = "") -> None:
    """Refuse a size past its limit."""
    if value > limit:
        raise InputError(f"{what} is {value:,}, past the limit of {limit:,}{hint}")


def _available() -> float:
    """Bytes that this process could still get, by the tightest limit that can be found."""
    import resource

    page = os.sysconf("SC_PAGE_SIZE")
    limits = [float(page * os.sysconf("SC_PHYS_PAGES"))]
    mapped = data = 0
    with contextlib.suppress(OSError, ValueError, IndexError):
        pages = Path("/proc/self/statm").read_text().split()
        mapped, data = page * int(pages[0]), page * int(pages[5])
        limits.append(
            1024 * int(Path("/proc/meminfo").read_text().split("MemAvailable:")[1].split()[0])
        )
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        with contextlib.suppress(OSError, ValueError):
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()))
    for kind, used in ((resource.RLIMIT_AS, mapped), (resource.RLIMIT_DATA, data)):
        cap = resource.getrlimit(kind)[0]
        limits.append(math.inf if cap == resource.RLIM_INFINITY else cap - used)
    return max(min(limits), 0)


def require_memory(size: int, what: str) -> None:
    """Refuse to start on something of `size` bytes that cannot fit."""
    if size > _SMALL and size > (available := _available()):
        needed = min(size, 10**30) / 1e9
        raise InputError(
            f"{what} would take {needed:,.1f} GB of memory, and {available / 1e9:.1f} GB is "
            "available"
        )
