"""One chunk of a study: draw vectors, detect them, count the errors."""

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from .. import _parallel
from .._types import Array
from ..mimo import Constellation, detect
from ..mimo._detector import Detector
from ._channels import Channel
from ._counts import Counts

_FIRST_CHUNK = 64
# Channel entries in a full chunk, which bounds its memory.
_CHUNK_ENTRIES = 1 << 20


@dataclass(frozen=True)
class Trial:
    """Everything that decides a study's draws and decisions."""

    channel: Channel
    constellation: Constellation
    detectors: Mapping[str, Detector]
    seed: int

    def chunk(self, index: int) -> range:
        """The vectors in a chunk. Chunks double up to a limit, so that a point can stop early."""
        entries = self.channel.receive * self.channel.transmit
        doublings = min(max((_CHUNK_ENTRIES // (entries * _FIRST_CHUNK)).bit_length() - 1, 0), 8)

        def start(k: int) -> int:
            if k > doublings:
                return (k - doublings) * (_FIRST_CHUNK << doublings)
            return _FIRST_CHUNK << k >> 1 if k else 0

        return range(start(index), start(index + 1))

    def run(
        self, ebn0_db: float, index: int, count: int, labels: Sequence[str]
    ) -> dict[str, Counts]:
        """The counts of some detectors on the first `count` vectors of a chunk."""
        key = _parallel.subkey(self.seed, f"{ebn0_db + 0.0:.6f}", index)
        points, transmit = self.constellation.points, self.channel.transmit
        noise_var = transmit / self.constellation.bits_per_symbol / 10 ** (ebn0_db / 10)

        def generator(name: str) -> np.random.Generator:
            return np.random.default_rng(_parallel.subkey(key, name))

        h = self.channel._draw(_parallel.subkey(key, "channel"), count)
        sent = generator("symbols").integers(len(points), size=(count, transmit))
        symbols = points.astype(h.dtype).take(sent)
        noise = generator("noise").normal(0, (noise_var / 2) ** 0.5, (count, h.shape[1], 2))
        y = (_apply(h, symbols) + noise.view(np.complex128)[..., 0]).astype(h.dtype)

        results = {}
        for label in labels:
            began = time.perf_counter()
            found = detect(
                y,
                h,
                noise_var,
                self.constellation,
                method=self.detectors[label],
                seed=key,
                threads=1,
            )
            seconds = time.perf_counter() - began
            wrong = np.flatnonzero((found.symbols != symbols).any(axis=1))
            bits = found.bits[wrong] != self.constellation._labels[sent[wrong]]
            bit_errors = bits.sum(axis=(1, 2))
            distances = [
                np.linalg.norm(y[wrong] - _apply(h[wrong], s[wrong].astype(np.complex128)), axis=1)
                for s in (found.symbols, symbols)
            ]
            results[label] = Counts(
                vectors=count,
                vector_errors=len(wrong),
                symbol_errors=int(bits.any(axis=2).sum()),
                bit_errors=int(bit_errors.sum()),
                bit_error_squares=int((bit_errors**2).sum()),
                ml_errors=int((distances[0] <= distances[1]).sum()),
                skipped=int(found.skipped.sum()),
                seconds=seconds,
            )
        return results


def _apply(h: Array, symbols: Array) -> Array:
    product: Array = np.vecdot(symbols.conj()[:, None, :], h)
    return product
