"""What a detector is given, and what it returns."""

import enum
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from .._errors import InputError
from .._types import Array, Flags
from ._problem import Block, Problem


class Stage(enum.IntEnum):
    """What settled a vector."""

    DIRECT = 0
    """A detector that does the same work for every vector."""
    START = 1
    """The start-up test accepted the starting point."""
    CHAINS = 4
    """Gibbs chains."""


@dataclass(frozen=True)
class Decision:
    """Levels (count, n) for a block."""

    levels: Array
    certified: Flags | bool = False
    stage: Array | Stage = Stage.DIRECT


class Detector(ABC):
    """The base of the detectors' options."""

    def _check(self, problem: Problem) -> None:  # noqa: B027 (most detectors take any problem)
        """Refuse a problem that this detector cannot solve."""

    @abstractmethod
    def _detect(self, block: Block) -> Decision: ...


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
