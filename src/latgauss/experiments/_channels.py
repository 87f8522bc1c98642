"""Channel models. Each draws matrices whose entries have unit mean power."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import InputError
from .._types import Array

Normalization: TypeAlias = Literal["mean", "matrix", "user", "none"]

_NORMALIZED = {
    "mean": "scaled together to unit mean power",
    "matrix": "each scaled to unit mean power",
    "user": "each user's column scaled to unit mean power",
    "none": "not normalised",
}


def complex_normal(key: int, shape: tuple[int, ...]) -> Array:
    """Independent complex64 Gaussians of unit variance."""
    parts = np.random.default_rng(key).standard_normal((*shape, 2), np.float32)
    return (parts * np.float32(0.5**0.5)).view(np.complex64)[..., 0]


class Channel(ABC):
    """The base of the channel models."""

    receive: int
    transmit: int

    @abstractmethod
    def _draw(self, key: int, count: int) -> Array:
        """Matrices (count, receive, transmit)."""

    @abstractmethod
    def _describe(self) -> str: ...


@dataclass(frozen=True)
class Rayleigh(Channel):
    """Independent complex Gaussian entries."""

    receive: int
    transmit: int

    def __post_init__(self) -> None:
        _checks.whole("receive", self.receive, 1)
        _checks.whole("transmit", self.transmit, 1)

    def _draw(self, key: int, count: int) -> Array:
        return complex_normal(key, (count, self.receive, self.transmit))

    def _describe(self) -> str:
        return "i.i.d. Rayleigh fading"


class Measured(Channel):
    """Matrices (..., receive, transmit), drawn at random with replacement.

    `normalize` scales to unit mean power the whole set ("mean", which keeps its fading), each
    "matrix", each column ("user": ideal power control), or nothing ("none").
    """

    def __init__(self, channels: ArrayLike, normalize: Normalization = "mean") -> None:
        array = _checks.finite("channels", _checks.numeric("channels", channels))
        if array.ndim < 2 or not array.size:
            raise InputError(f"channels must be (..., receive, transmit), got shape {array.shape}")
        self.normalize = _checks.choice("normalization", normalize, get_args(Normalization))
        self.receive, self.transmit = array.shape[-2:]
        self._matrices = array.reshape(-1, self.receive, self.transmit)
        self._power = float(np.mean(abs(self._matrices.astype(np.complex128)) ** 2))
        if not 0 < self._power < np.inf:
            raise InputError(f"the channels' mean power is {self._power}; it must be positive")

    def _draw(self, key: int, count: int) -> Array:
        chosen = self._matrices[
            np.random.default_rng(key).integers(len(self._matrices), size=count)
        ]
        chosen = chosen.astype(np.complex128)
        if self.normalize == "none":
            return chosen
        chosen /= self._power**0.5
        if self.normalize != "mean":
            axes = (1, 2) if self.normalize == "matrix" else (1,)
            power = np.mean(abs(chosen) ** 2, axis=axes, keepdims=True)
            chosen /= np.sqrt(np.where(power > 0, power, 1))
        return chosen

    def _describe(self) -> str:
        count = len(self._matrices)
        how = _NORMALIZED[self.normalize]
        return f"{count} measured channels of mean power {self._power:.3g}, {how}"
