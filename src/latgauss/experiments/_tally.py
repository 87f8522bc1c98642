"""How far one detector has come at one point."""

from dataclasses import dataclass

from ._counts import Counts


@dataclass(frozen=True)
class Budget:
    min_errors: int
    max_vectors: int


@dataclass(frozen=True)
class Tally:
    """Whole chunks are counted in order, so the counts never depend on who ran them, or when.

    A last chunk that `max_vectors` cut short is kept apart as the `tail`. A larger budget runs that
    chunk again in full, and so ends with the counts of a fresh run.
    """

    chunks: int = 0
    whole: Counts = Counts()  # noqa: RUF009 (frozen)
    tail: Counts = Counts()  # noqa: RUF009 (frozen)

    @property
    def counts(self) -> Counts:
        return self.whole + self.tail

    def progress(self, budget: Budget) -> float:
        """From 0 to exactly 1, which means finished."""
        vectors = self.whole.vectors + self.tail.vectors
        return min(
            max(self.whole.vector_errors / budget.min_errors, vectors / budget.max_vectors), 1.0
        )

    def add(self, counts: Counts, chunk_size: int) -> "Tally":
        """With the next chunk's counts."""
        if counts.vectors < chunk_size:
            return Tally(self.chunks, self.whole, counts)
        return Tally(self.chunks + 1, self.whole + counts)
