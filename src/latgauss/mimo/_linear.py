"""Linear detectors."""

from abc import abstractmethod
from dataclasses import dataclass

from .._types import Floats
from ._block import Block
from ._detector import Decision, Detector, require_enough_antennas
from ._marginals import equalize, from_gaussians
from ._problem import Problem


class Equalizer(Detector):
    """A detector that decides each coordinate from an estimate of its own."""

    @abstractmethod
    def _equalize(self, block: Block) -> tuple[Floats, Floats]: ...

    def _detect(self, block: Block) -> Decision:
        return Decision(block.constellation._slice(self._equalize(block)[0]))

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        estimate, variance = self._equalize(block)
        return Decision(block.constellation._slice(estimate)), from_gaussians(
            block, estimate, variance
        )


@dataclass(frozen=True, kw_only=True)
class Zf(Equalizer):
    """Zero forcing. A singular channel gets its pseudo-inverse."""

    def _check(self, problem: Problem) -> None:
        require_enough_antennas("zf", problem)

    def _equalize(self, block: Block) -> tuple[Floats, Floats]:
        return equalize(block, mmse=False)


@dataclass(frozen=True, kw_only=True)
class Lmmse(Equalizer):
    """The unbiased linear MMSE detector. With priors it cancels the other streams softly."""

    def _equalize(self, block: Block) -> tuple[Floats, Floats]:
        return equalize(block)
