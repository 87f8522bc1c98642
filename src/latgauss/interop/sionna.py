"""A detector that stands where Sionna's `EPDetector` stands. Needs the extra `sionna`."""

from typing import Any, Literal

import numpy as np

from .. import _checks, _parallel
from .._errors import InputError
from .._types import Array, Floats, Seed
from ..mimo import _detect, _detector
from ..mimo._constellation import NAMES, as_constellation
from ..mimo._llr import symbol_logits
from ..mimo._problem import Problem

try:
    import torch
    from sionna.phy import Block
except ImportError as error:
    raise ImportError(
        "this adapter needs Sionna: install latgauss with the extra 'sionna'"
    ) from error

__all__ = ["Detector"]


class Detector(Block):
    """Call it with `y` (..., M), `h` (..., M, streams) and the noise covariance `s` (..., M, M).

    For `output="bit"` it returns LLRs (..., streams, num_bits_per_symbol), and for "symbol" logits
    (..., streams, points). With `hard_out` it returns bits as floats, or int32 symbol indices.
    The work is done on the CPU, and no gradient flows through it.
    """

    def __init__(
        self,
        output: Literal["bit", "symbol"],
        num_bits_per_symbol: int,
        hard_out: bool = False,
        *,
        method: str | _detector.Detector = "auto",
        seed: Seed = 0,
        threads: int | None = None,
        precision: Literal["single", "double"] | None = None,
        device: str | None = None,
    ) -> None:
        super().__init__(precision=precision, device=device)
        if num_bits_per_symbol not in NAMES:
            raise InputError(
                f"num_bits_per_symbol must be one of {list(NAMES)}, got {num_bits_per_symbol!r}"
            )
        self._bits = _checks.choice("output", output, ("bit", "symbol")) == "bit"
        self._hard = _checks.flag("hard_out", hard_out)
        self._constellation = as_constellation(NAMES[num_bits_per_symbol])
        self._method, self._seed = _detect.DETECTORS.resolve(method), seed
        self._threads = _parallel.thread_count(threads)

    def call(self, y: torch.Tensor, h: torch.Tensor, s: torch.Tensor) -> torch.Tensor:
        """Detect a batch."""
        result = torch.from_numpy(self._detect(*(part.numpy(force=True) for part in (y, h, s))))
        indices = self._hard and not self._bits
        return result.to(device=y.device, dtype=torch.int32 if indices else self.dtype)

    # Keeps torch.compile from tracing into NumPy and the kernels.
    @torch.compiler.disable  # type: ignore[untyped-decorator]
    def _detect(self, y: Array, h: Array, s: Array) -> Any:
        symbols = self._constellation
        problem = Problem(y, h, None, s, None, symbols, _parallel.root_key(self._seed))
        if self._hard or self._bits:
            found = _detect.solve(problem, self._method, not self._hard, False, self._threads)
            if not self._hard:
                return found.llr
            return found.bits if self._bits else found.bits @ symbols._place_values
        logits = np.empty((problem.count, problem.transmit, len(symbols.points)))

        def take(where: slice | Array, marginals: Floats) -> None:
            logits[where] = symbol_logits(symbols, marginals)

        _detect.solve(problem, self._method, True, False, self._threads, take)
        return logits.reshape(problem.lead + logits.shape[1:])
