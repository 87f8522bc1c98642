"""Handing chunks to workers, and counting their results in order."""

import math
import queue
from collections.abc import Callable
from typing import Any, Protocol

from ._counts import Counts
from ._tally import Budget, Tally
from ._trial import Chunk, Trial

_POLL_SECONDS = 0.2


class Workers(Protocol):
    """Threads or a cluster."""

    # How long a task, which is one or more chunks, should take.
    task_seconds: float

    def capacity(self) -> int:
        """How many tasks to keep in flight."""

    def submit(self, chunks: list[Chunk]) -> Any:
        """A future with `add_done_callback`."""

    def result(self, future: Any) -> list[dict[str, Counts]]: ...


class _Point:
    """One signal-to-noise ratio: its chunks in flight, and results that came early."""

    def __init__(
        self, trial: Trial, budget: Budget, ebn0_db: float, tallies: dict[str, Tally]
    ) -> None:
        self._trial, self._budget, self._ebn0_db, self._tallies = trial, budget, ebn0_db, tallies
        self._next = self._counted = min((tallies[label].chunks for label in self.open), default=0)
        self._chunk_seconds = math.inf
        self._early: dict[int, dict[str, Counts]] = {}

    @property
    def open(self) -> list[str]:
        return [label for label, tally in self._tallies.items() if tally.progress(self._budget) < 1]

    @property
    def ahead(self) -> int:
        """Chunks handed out and not yet counted."""
        return self._next - self._counted

    @property
    def wants_more(self) -> bool:
        return bool(self.open) and self._trial.vectors(self._next).start < self._budget.max_vectors

    def hand_out(self, seconds: float) -> list[Chunk]:
        """Chunks for about that long, but few beside those counted, as the point may end soon."""
        count = min(int(seconds / self._chunk_seconds), self._counted // 8)
        return [self._next_chunk() for _ in range(max(count, 1)) if self.wants_more]

    def _next_chunk(self) -> Chunk:
        index, vectors = self._next, self._trial.vectors(self._next)
        self._next += 1
        labels = tuple(label for label in self.open if self._tallies[label].chunks <= index)
        return Chunk(
            self._ebn0_db,
            index,
            min(vectors.stop, self._budget.max_vectors) - vectors.start,
            labels,
        )

    def take(self, index: int, results: dict[str, Counts]) -> None:
        self._early[index] = results
        self._chunk_seconds = sum(counts.seconds for counts in results.values()) + 1e-4
        while self._counted in self._early:
            size, still_open = len(self._trial.vectors(self._counted)), self.open
            for label, counts in self._early.pop(self._counted).items():
                if label in still_open:
                    self._tallies[label] = self._tallies[label].add(counts, size)
            self._counted += 1


def run_chunks(
    trial: Trial,
    budget: Budget,
    tallies: dict[float, dict[str, Tally]],
    workers: Workers,
    tick: Callable[[], None],
) -> None:
    """Update the tallies, by Eb/N0 and detector, until all are finished. Calls `tick` often."""
    points = [_Point(trial, budget, ebn0_db, own) for ebn0_db, own in tallies.items()]
    finished: queue.SimpleQueue[tuple[_Point, int, Any]] = queue.SimpleQueue()
    flying: dict[tuple[_Point, int], Any] = {}
    while points := [point for point in points if point.open]:
        # Spreading over the points wastes the least work when one of them ends.
        while len(flying) < workers.capacity() and (
            wanting := [point for point in points if point.wants_more]
        ):
            point = min(wanting, key=lambda point: point.ahead)
            chunks = point.hand_out(workers.task_seconds)
            key = (point, chunks[0].number)
            flying[key] = workers.submit(chunks)
            flying[key].add_done_callback(lambda done, key=key: finished.put((*key, done)))
        try:
            point, index, future = finished.get(timeout=_POLL_SECONDS)
        except queue.Empty:
            pass
        else:
            del flying[point, index]
            for number, results in enumerate(workers.result(future), index):
                point.take(number, results)
        tick()
