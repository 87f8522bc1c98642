"""Where chunks run: on local threads, or on Dask distributed."""

import contextlib
import threading
import time
import warnings
from collections.abc import Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import Any

from .. import _parallel
from .._errors import InputError
from .._version import __version__
from ._counts import Counts
from ._schedule import Workers
from ._trial import Chunk, Trial

_CONNECT_SECONDS = 4
_RECOUNT_SECONDS = 2.0
_PATIENCE_SECONDS = 10.0


class _Threads:
    task_seconds = 0.0

    def __init__(self, trial: Trial, pool: ThreadPoolExecutor, threads: int) -> None:
        self._trial, self._pool, self._threads = trial, pool, threads

    def capacity(self) -> int:
        return self._threads + 1

    def submit(self, chunks: list[Chunk]) -> Future[list[dict[str, Counts]]]:
        return self._pool.submit(self._trial.run, chunks)

    def result(self, future: Future[list[dict[str, Counts]]]) -> list[dict[str, Counts]]:
        return future.result()


@contextlib.contextmanager
def on_threads(trial: Trial, threads: int) -> Iterator[Workers]:
    """Chunks that are still running at the end are abandoned."""
    stop = threading.Event()
    pool = ThreadPoolExecutor(threads, initializer=_parallel.watch, initargs=(stop,))
    try:
        yield _Threads(trial, pool, threads)
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def _keep(trial: Trial) -> Trial:
    return trial


def _run(trial: Trial, chunks: list[Chunk], version: str) -> list[dict[str, Counts]]:
    if version != __version__:
        raise InputError(
            f"a worker has latgauss {__version__}, but this is {version}; install the same on all"
        )
    return trial.run(chunks)


class _Cluster:
    # A task costs the scheduler a few milliseconds, whatever its length.
    task_seconds = 1.0

    def __init__(self, trial: Trial, client: Any) -> None:
        self._client, self._threads, self._counted_at = client, 0, 0.0
        self._idle_since: float | None = time.monotonic()
        # A task's result, unlike scattered data, is made again if its worker dies.
        self._trial = client.submit(_keep, trial, pure=False)

    def _lost(self, error: BaseException) -> InputError:
        return InputError(f"the Dask cluster failed: {error or type(error).__name__}")

    def capacity(self) -> int:
        now = time.monotonic()
        if now - self._counted_at > (_RECOUNT_SECONDS if self._threads else 0.2):
            try:
                self._threads, self._counted_at = (
                    sum(self._client.nthreads(callback_timeout=_PATIENCE_SECONDS).values()),
                    now,
                )
            except (OSError, RuntimeError, AttributeError) as error:
                raise self._lost(error) from None
            if self._threads:
                self._idle_since = now
            elif self._idle_since and now - self._idle_since > _PATIENCE_SECONDS:
                self._idle_since = None
                warnings.warn("the Dask scheduler has no workers; waiting for some", stacklevel=1)
        return 2 * self._threads

    def submit(self, chunks: list[Chunk]) -> Any:
        return self._client.submit(_run, self._trial, chunks, __version__, pure=False)

    def result(self, future: Any) -> list[dict[str, Counts]]:
        from distributed import KilledWorker

        try:
            counts: list[dict[str, Counts]] = future.result()
        except (CancelledError, KilledWorker, OSError, ImportError) as error:
            raise self._lost(error) from None
        return counts


def _connect(address: str) -> Any:
    from distributed import Client

    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None


@contextlib.contextmanager
def on_cluster(trial: Trial, scheduler: object) -> Iterator[Workers]:
    """`scheduler` is an address, or a client that stays open."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "a scheduler needs Dask: install latgauss with the extra 'cluster'"
        ) from None
    if isinstance(scheduler, Client):
        yield _Cluster(trial, scheduler)
    elif isinstance(scheduler, str) and scheduler:
        with _connect(scheduler) as client:
            yield _Cluster(trial, client)
    else:
        raise InputError(f"scheduler must be an address or a Dask Client, got {scheduler!r}")
