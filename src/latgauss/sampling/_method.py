"""What a sampler is given, and what it reports."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace

from .. import _checks, _parallel
from .._types import Floats, Integers
from ._draws import Collector
from ._gaussian import Gaussian

# Coordinates in a chunk of draws: small enough for the cache, large enough to hide Python.
_CHUNK_ENTRIES = 1 << 17


@dataclass(frozen=True)
class Job:
    """Draw `size` points around each centre, into consecutive rows of `collector` from `first`."""

    gaussian: Gaussian
    anchors: Integers
    centres: Floats
    size: int
    key: int
    threads: int
    collector: Collector
    first: int = 0

    @property
    def chunk_rows(self) -> int:
        return max(_CHUNK_ENTRIES // max(self.gaussian.lattice.basis.shape), 8)

    def alone(self, index: int) -> "Job":
        """The job of one centre."""
        own, key = slice(index, index + 1), _parallel.subkey(self.key, "centre", index)
        return replace(
            self,
            anchors=self.anchors[own],
            centres=self.centres[own],
            key=key,
            first=self.first + index * self.size,
        )


@dataclass(frozen=True)
class Outcome:
    """How a job went. `doubt` says why the draws cannot be trusted, if they cannot."""

    method: "Method"
    reason: str
    acceptance: float
    ess: float
    exact: bool = False
    rhat: float = 1.0
    chains: int = 1
    doubt: str | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Method(ABC):
    """The base of the samplers' options."""

    reduce: bool = True

    def __post_init__(self) -> None:
        _checks.flag("reduce", self.reduce)

    def _sample(self, job: Job) -> list[Outcome]:
        """Serve every centre."""
        return [self._sample_one(job.alone(index)) for index in range(len(job.centres))]

    @abstractmethod
    def _sample_one(self, job: Job) -> Outcome: ...
