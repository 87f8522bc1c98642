"""The entry point for MIMO detection."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _parallel
from .._errors import InputError
from .._limits import require_memory
from .._methods import Registry
from .._results import Result
from .._types import Array, Flags, Floats, Seed
from ._auto import Auto
from ._cancellation import LllSic, Sic
from ._constellation import Constellation, as_constellation
from ._detector import Detector, Stage
from ._ep import Ep
from ._gibbs import Gibbs
from ._kbest import KBest
from ._linear import Lmmse, Zf
from ._llr import bit_llrs, limited
from ._ml import Ml
from ._problem import Problem

DETECTORS = Registry[Detector](
    "detector",
    {
        "auto": Auto,
        "zf": Zf,
        "lmmse": Lmmse,
        "sic": Sic,
        "lll-sic": LllSic,
        "gibbs": Gibbs,
        "ep": Ep,
        "kbest": KBest,
        "ml": Ml,
    },
)


@dataclass(frozen=True, eq=False, repr=False)
class Detection(Result):
    """Decisions: `symbols` (..., Nt) and `bits` (..., Nt, bits a symbol).

    `llr` is like `bits`, and holds ln P(1) / P(0); it is None without soft output.
    `certified` (...) promises that no vector of symbols is closer to y. `stage` (...) holds the
    `Stage` that settled each vector.
    """

    symbols: Array
    bits: Array
    llr: Array | None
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
    noise_var: ArrayLike | None = None,
    modulation: str | Constellation = "16qam",
    *,
    method: str | Detector = "auto",
    soft: bool = False,
    noise_cov: ArrayLike | None = None,
    prior_llr: ArrayLike | None = None,
    extrinsic: bool = False,
    seed: Seed = None,
    threads: int | None = None,
) -> Detection:
    """Detect the symbols s in `y = H s + noise`.

    `y` is (..., Nr) and `H` is (..., Nr, Nt); leading axes broadcast. `noise_var` is the variance
    of one complex entry of the noise, for all vectors or for each. Coloured noise takes
    `noise_cov` (..., Nr, Nr) instead.

    `soft` adds LLRs. `prior_llr` (..., Nt, bits a symbol) gives what is already known of the bits,
    and `extrinsic` leaves that out of the LLRs. With `soft` or priors, the bits are the signs of
    the posterior LLRs for every detector but `ml`.

    >>> detect([0.6 - 0.8j, -0.7 + 0.7j], np.eye(2), 0.01, "qpsk").bits.tolist()
    [[0, 1], [1, 0]]
    """
    detector, constellation = DETECTORS.resolve(method), as_constellation(modulation)
    if _checks.flag("extrinsic", extrinsic) > _checks.flag("soft", soft):
        raise InputError("extrinsic=True asks for LLRs, so it needs soft=True")
    problem = Problem(
        y, H, noise_var, noise_cov, prior_llr, constellation, _parallel.root_key(seed)
    )
    return solve(problem, detector, soft, extrinsic, _parallel.thread_count(threads))


def solve(
    problem: Problem,
    detector: Detector,
    soft: bool,
    extrinsic: bool,
    threads: int,
    take_marginals: Callable[[slice | Array, Floats], None] | None = None,
) -> Detection:
    """Run a detector over a problem, block by block."""
    detector._check(problem)
    constellation = problem.constellation
    points = constellation.points.astype(problem.dtype)
    each = points.itemsize + constellation.bits_per_symbol * (1 + soft * points.itemsize // 2)
    require_memory(
        problem.count * problem.transmit * each, f"the results for {problem.count:,} vectors"
    )
    symbols = np.empty((problem.count, problem.transmit), problem.dtype)
    bits = np.empty((*symbols.shape, constellation.bits_per_symbol), np.int8)
    llrs = np.empty(bits.shape if soft else 0, points.real.dtype)
    certified, stage = np.empty(problem.count, bool), np.empty(problem.count, np.uint8)

    def work(piece: slice) -> None:
        block = problem.block(piece)
        where, softened = block.positions, soft or problem.priors is not None
        decision, marginals = (
            detector._soften(block) if softened else (detector._detect(block), None)
        )
        indices = constellation._indices(decision.levels)
        certified[where], stage[where] = decision.certified, decision.stage
        if marginals is not None:
            posterior = added = bit_llrs(constellation, marginals)
            if problem.priors is not None:
                priors = problem.priors[where]
                added = posterior - limited(priors)
                posterior = added + priors
            if soft:
                largest = np.finfo(llrs.dtype).max
                llrs[where] = added if extrinsic else np.clip(posterior, -largest, largest)
            if detector._follows_llrs:
                decided, indices = indices, (posterior > 0) @ constellation._place_values
                certified[where] &= (decided == indices).all(axis=1)
            if take_marginals:
                take_marginals(where, marginals)
        symbols[where], bits[where] = (
            points.take(indices),
            constellation._labels.take(indices, axis=0),
        )

    _parallel.run(work, problem.pieces(), threads)

    def shaped(rows: Array) -> Array:
        return rows.reshape(problem.lead + rows.shape[1:])

    return Detection(
        symbols=shaped(symbols),
        bits=shaped(bits),
        llr=shaped(llrs) if soft else None,
        certified=shaped(certified),
        stage=shaped(stage),
        method=DETECTORS.spell(detector),
    )
