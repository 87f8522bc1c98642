"""Threads over fixed chunks, and the keys of random streams.

Chunks never depend on the number of threads, and a stream is keyed by the seed and an item's
index, so results do not either. No thread outlives a call, which keeps `fork` safe.
"""

import os
import threading
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from . import _checks
from ._types import Seed

T = TypeVar("T")
R = TypeVar("R")

_MOST_THREADS = 4096


class Abandoned(BaseException):
    """Unwinds a helper thread whose caller has stopped waiting."""


class _ThreadState(threading.local):
    # One event for each enclosing parallel call.
    stops: tuple[threading.Event, ...] = ()


_state = _ThreadState()


def checkpoint() -> None:
    """Raise if the call that this thread works for has failed. Long kernels call this."""
    if any(stop.is_set() for stop in _state.stops):
        raise Abandoned


def watch(stop: threading.Event) -> None:
    """Make this thread's kernels give up once `stop` is set."""
    _state.stops = (*_state.stops, stop)


def thread_count(threads: object) -> int:
    """`threads`, or for None the cores that the process may use."""
    if threads is not None:
        return _checks.whole("threads", threads, 1, _MOST_THREADS)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def slices(count: int, step: int) -> list[slice]:
    """Consecutive pieces of `range(count)`."""
    return [slice(start, min(start + step, count)) for start in range(0, count, step)]


def run(work: Callable[[T], R], chunks: Sequence[T], threads: int) -> list[R]:
    """`[work(chunk) for chunk in chunks]` on several threads. An error or Ctrl-C stops them all."""
    if threads == 1 or len(chunks) < 2:
        return [work(chunk) for chunk in chunks]
    results: dict[int, R] = {}
    failures: dict[int, BaseException] = {}
    pending = iter(range(len(chunks)))
    lock, stop, outer = threading.Lock(), threading.Event(), _state.stops

    def drain() -> None:
        _state.stops = (*outer, stop)
        while True:
            with lock:
                index = None if failures else next(pending, None)
            if index is None:
                return
            try:
                checkpoint()
                results[index] = work(chunks[index])
            except Exception as error:
                # Earlier chunks finish, so the error reported is the same for any thread count.
                with lock:
                    failures[index] = error
            except Abandoned:
                return

    helpers = [threading.Thread(target=drain) for _ in range(min(threads, len(chunks)) - 1)]
    try:
        for helper in helpers:
            helper.start()
        drain()
        for helper in helpers:
            helper.join()
    finally:
        stop.set()
        _state.stops = outer
        for helper in filter(threading.Thread.is_alive, helpers):
            helper.join()
    checkpoint()
    if failures:
        raise failures[min(failures)]
    return [results[index] for index in range(len(chunks))]


def root_key(seed: Seed) -> int:
    """The 64-bit key of a seed. None takes fresh entropy, and a generator is advanced."""
    if seed is None:
        return int.from_bytes(os.urandom(8))
    if not isinstance(seed, int) and isinstance(seed, np.random.Generator):
        return int(seed.integers(2**64, dtype=np.uint64))
    return subkey(_checks.whole("seed", seed, 0, 2**128), "seed")


def subkey(key: int, *labels: object) -> int:
    """An unrelated key for each tuple of labels."""
    import hashlib

    text = "/".join(map(str, (key, *labels)))
    return int.from_bytes(hashlib.blake2b(text.encode(), digest_size=8).digest())
