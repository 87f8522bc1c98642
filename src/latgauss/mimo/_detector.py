"""What a detector is given, and what it returns."""

import enum
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from .._errors import InputError
from .._types import Array, Flags, Floats
from ._block import Block
from ._marginals import NO_BEAM, from_list
from ._problem import Problem


class Stage(enum.IntEnum):
    """What settled a vector."""

    DIRECT = 0
    """A detector that does the same work for every vector."""
    START = 1
    """The start-up test accepted the starting point."""
    BEAM = 2
    """The first beam search."""
    WIDE_BEAM = 3
    """A wider beam search."""
    REDUCED = 4
    """A search in the reduced lattice."""
    CHAINS = 5
    """Gibbs chains. For `auto` they are the last resort, so the vector stayed in doubt."""
    SPHERE = 6
    """An exhaustive search."""
    BUDGET = 7
    """Nothing did: the work allowed ran out."""


@dataclass(frozen=True)
class Decision:
    """Levels (count, n) for a block, and the block if the detector revised its noise."""

    levels: Array
    certified: Flags | bool = False
    stage: Array | Stage = Stage.DIRECT
    revised: Block | None = None


class Detector(ABC):
    """The base of the detectors' options."""

    # Whether the bits are the signs of the LLRs, where those are computed.
    _follows_llrs: ClassVar[bool] = True

    def _check(self, problem: Problem) -> None:  # noqa: B027 (most detectors take any problem)
        """Refuse a problem that this detector cannot solve."""

    @abstractmethod
    def _detect(self, block: Block) -> Decision: ...

    def _soften(self, block: Block) -> tuple[Decision, Floats]:
        """A decision, and the posterior probabilities (count, levels, n) of the levels.

        By default the decision is weighed against the estimated mass of all other points.
        """
        decision = self._detect(block)
        return decision, from_list(block, NO_BEAM, decision.levels)


def require_enough_antennas(name: str, problem: Problem) -> None:
    """Refuse more streams than antennas for a detector that inverts the channel."""
    if problem.transmit > problem.receive:
        raise InputError(
            f"{name} inverts the channel, so it needs at least as many receive antennas as "
            "streams; "
            f"got {problem.receive} antennas and {problem.transmit} streams. Use auto, ml or lmmse"
        )


def empty_levels(block: Block) -> Array:
    """Room for a block's decisions."""
    return np.empty((block.count, block.size), np.uint8)
