"""One chunk of a study: draw vectors, detect them, count the errors."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .. import _checks, _parallel
from .._errors import InputError
from .._types import Array
from ..mimo import Constellation, Detection, detect
from ..mimo._detector import Detector
from ._channels import Channel, complex_normal
from ._counts import Counts

# A user's detector: from y, H and noise_var to symbols, bits or a Detection.
Function: TypeAlias = Callable[[Array, Array, float], Any]

# Result files count chunks, so changing their sizes or draws needs a new format version.
_FIRST_CHUNK = 64
_CHUNK_ENTRIES = 1 << 20  # of the channels in a full chunk, which bounds its memory


class Chunk(NamedTuple):
    """The first `size` vectors of a chunk, for some detectors."""

    ebn0_db: float
    number: int
    size: int
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Trial:
    """Everything that decides a study's draws and decisions."""

    channel: Channel
    constellation: Constellation
    detectors: Mapping[str, Detector | Function]
    estimation_error: float
    seed: int

    def vectors(self, index: int) -> range:
        """The vectors in a chunk. Chunks double up to a limit, so that a point can stop early."""
        entries = self.channel.receive * self.channel.transmit
        first = min(_FIRST_CHUNK, max(4 * _CHUNK_ENTRIES // entries, 1))
        doublings = min(max((_CHUNK_ENTRIES // (entries * first)).bit_length() - 1, 0), 8)

        def start(k: int) -> int:
            if k > doublings:
                return (k - doublings) * (first << doublings)
            return first << k >> 1 if k else 0

        return range(start(index), start(index + 1))

    def check(self) -> None:
        """Refuse now a detector that cannot take these channels."""
        h = np.empty((0, self.channel.receive, self.channel.transmit))
        for detector in self.detectors.values():
            if isinstance(detector, Detector):
                detect(h[:, :, 0], h, 1.0, self.constellation, method=detector, threads=1)

    def _decide(
        self, label: str, y: Array, h: Array, noise_var: float, key: int
    ) -> tuple[Array, int]:
        """Bits, and how many vectors the start-up test settled."""
        detector, symbols = self.detectors[label], self.constellation
        if isinstance(detector, Detector):
            found = detect(y, h, noise_var, symbols, method=detector, seed=key, threads=1)
        else:
            found = detector(y.copy(), h.copy(), noise_var)
        name, shape = f"the result of {label}", (len(y), self.channel.transmit)
        result = _checks.numeric(name, found.bits if isinstance(found, Detection) else found)
        if result.shape == shape and result.dtype.kind in "fc":
            return symbols.demap(_checks.finite(name, result)), 0
        if result.shape != (*shape, symbols.bits_per_symbol):
            raise InputError(
                f"{name} must be complex symbols {shape} or bits "
                f"{(*shape, symbols.bits_per_symbol)}, "
                f"got {result.dtype} {result.shape}"
            )
        if isinstance(found, Detection):
            return result, int(found.skipped.sum())
        if not np.isin(result, (0, 1)).all():
            raise InputError(f"{name} must hold bits, 0 or 1; for LLRs return `llr > 0`")
        return result.astype(np.int8), 0

    def run(self, chunks: Sequence[Chunk]) -> list[dict[str, Counts]]:
        """The counts of each chunk's detectors."""
        return [self._run(chunk) for chunk in chunks]

    def _run(self, chunk: Chunk) -> dict[str, Counts]:
        key = _parallel.subkey(self.seed, f"{chunk.ebn0_db + 0.0:.6f}", chunk.number)
        count, symbols, transmit = chunk.size, self.constellation, self.channel.transmit
        noise_var = transmit / symbols.bits_per_symbol / 10 ** (chunk.ebn0_db / 10)

        h = self.channel._draw(_parallel.subkey(key, "channel"), count)
        indices = np.random.default_rng(_parallel.subkey(key, "symbols")).integers(
            len(symbols.points), size=(count, transmit)
        )
        sent, sent_bits = (
            symbols.points.astype(h.dtype).take(indices),
            symbols._labels.take(indices, axis=0),
        )
        y = _apply(h, sent) + noise_var**0.5 * complex_normal(
            _parallel.subkey(key, "noise"), h.shape[:2]
        )
        if self.estimation_error:
            h = h + self.estimation_error**0.5 * complex_normal(
                _parallel.subkey(key, "error"), h.shape
            )

        results = {}
        for label in chunk.labels:
            _parallel.checkpoint()
            began = time.perf_counter()
            bits, skipped = self._decide(label, y, h, noise_var, key)
            seconds = time.perf_counter() - began
            flipped = bits != sent_bits
            wrong = np.flatnonzero(flipped.reshape(count, -1).any(axis=1))
            bit_errors, channels = flipped[wrong].sum(axis=(1, 2)), h[wrong]
            found, true = (
                np.linalg.norm(y[wrong] - _apply(channels, symbols.map(b[wrong])), axis=1)
                for b in (bits, sent_bits)
            )
            results[label] = Counts(
                vectors=count,
                vector_errors=len(wrong),
                symbol_errors=int(flipped[wrong].any(axis=2).sum()),
                bit_errors=int(bit_errors.sum()),
                bit_error_squares=int((bit_errors**2).sum()),
                ml_errors=int((found <= true).sum()),
                skipped=skipped,
                seconds=seconds,
            )
        return results


def _apply(h: Array, symbols: Array) -> Array:
    return np.asarray((h @ symbols[:, :, None])[:, :, 0])
