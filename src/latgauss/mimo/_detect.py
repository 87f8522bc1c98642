"""The entry point for MIMO detection."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _parallel
from .._methods import Registry
from .._results import Result
from .._types import Array, Flags, Seed
from ._cancellation import LllSic, Sic
from ._constellation import Constellation, as_constellation
from ._detector import Detector, Stage
from ._gibbs import Gibbs
from ._linear import Lmmse, Zf
from ._problem import Problem

DETECTORS = Registry[Detector](
    "detector",
    {
        "zf": Zf,
        "lmmse": Lmmse,
        "sic": Sic,
        "lll-sic": LllSic,
        "gibbs": Gibbs,
    },
)


@dataclass(frozen=True, eq=False, repr=False)
class Detection(Result):
    """Decisions: `symbols` (..., Nt) and `bits` (..., Nt, bits a symbol).

    `certified` (...) promises that no vector of symbols is closer to y. `stage` (...) holds the
    `Stage` that settled each vector.
    """

    symbols: Array
    bits: Array
    certified: Flags
    stage: Array
    method: str

    @property
    def skipped(self) -> Flags:
        """Where the start-up test made any search needless."""
        return np.asarray(self.stage == Stage.START)


def detect(
    y: ArrayLike,
    H: ArrayLike,
    noise_var: ArrayLike,
    modulation: str | Constellation = "16qam",
    *,
    method: str | Detector = "gibbs",
    seed: Seed = None,
    threads: int | None = None,
) -> Detection:
    """Detect the symbols s in `y = H s + noise`.

    `y` is (..., Nr) and `H` is (..., Nr, Nt); leading axes broadcast. `noise_var` is the variance
    of one complex entry of the noise, for all vectors or for each.

    >>> detect([0.6 - 0.8j, -0.7 + 0.7j], np.eye(2), 0.01, "qpsk").bits.tolist()
    [[0, 1], [1, 0]]
    """
    detector, constellation = DETECTORS.resolve(method), as_constellation(modulation)
    workers = _parallel.thread_count(threads)
    problem = Problem(y, H, noise_var, constellation, _parallel.root_key(seed))
    detector._check(problem)

    points = constellation.points.astype(problem.dtype)
    symbols = np.empty((problem.count, problem.transmit), problem.dtype)
    bits = np.empty((*symbols.shape, constellation.bits_per_symbol), np.int8)
    certified, stage = np.empty(problem.count, bool), np.empty(problem.count, np.uint8)

    def work(piece: slice) -> None:
        block = problem.block(piece)
        decision, where = detector._detect(block), block.positions
        indices = constellation._indices(decision.levels)
        symbols[where], bits[where] = (
            points.take(indices),
            constellation._labels.take(indices, axis=0),
        )
        certified[where], stage[where] = decision.certified, decision.stage

    _parallel.run(work, problem.pieces(), workers)

    def shaped(rows: Array) -> Array:
        return rows.reshape(problem.lead + rows.shape[1:])

    return Detection(
        shaped(symbols), shaped(bits), shaped(certified), shaped(stage), DETECTORS.spell(detector)
    )
