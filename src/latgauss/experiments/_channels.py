"""Channel models. Each draws matrices whose entries have unit mean power."""

import hashlib
import math
from abc import ABC, abstractmethod
from dataclasses import asdict, dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, _core, _parallel
from .._errors import InputError
from .._limits import MOST_ANTENNAS, MOST_STREAMS
from .._types import Array

Normalization: TypeAlias = Literal["mean", "matrix", "user", "none"]

_NORMALIZED = {
    "mean": "scaled together to unit mean power",
    "matrix": "each scaled to unit mean power",
    "user": "each user scaled to unit mean power",
    "none": "not normalised",
}

# Entries of a large set of channels that are held at once.
_PIECE = 1 << 20


def complex_normal(key: int, shape: tuple[int, ...]) -> Array:
    """Independent complex64 Gaussians of unit variance."""
    parts = np.empty(2 * math.prod(shape), np.float32)
    _core.complex_normals(key, parts)
    return parts.view(np.complex64).reshape(shape)


def _check_size(receive: object, transmit: object) -> None:
    _checks.whole("the number of receive antennas", receive, 1, MOST_ANTENNAS)
    _checks.whole("the number of streams", transmit, 1, MOST_STREAMS)


class Channel(ABC):
    """The base of the channel models."""

    receive: int
    transmit: int

    @abstractmethod
    def _draw(self, key: int, count: int) -> Array:
        """Matrices (count, receive, transmit). A smaller count gives the first of the same."""

    @abstractmethod
    def _describe(self) -> str: ...

    @abstractmethod
    def _settings(self) -> dict[str, object]:
        """What identifies the model in a result file."""


@dataclass(frozen=True)
class Rayleigh(Channel):
    """Independent complex Gaussian entries."""

    receive: int
    transmit: int

    def __post_init__(self) -> None:
        _check_size(self.receive, self.transmit)

    def _draw(self, key: int, count: int) -> Array:
        return complex_normal(key, (count, self.receive, self.transmit))

    def _describe(self) -> str:
        return "i.i.d. Rayleigh fading"

    def _settings(self) -> dict[str, object]:
        options = {name: float(value) for name, value in asdict(self).items()}
        return {
            "model": type(self).__name__.lower(),
            **options,
            "receive": int(self.receive),
            "transmit": int(self.transmit),
        }


def _exponential_root(size: int, correlation: float) -> Array:
    """The Cholesky factor of the matrix `correlation ** |i - j|`."""
    root = np.tril(correlation ** abs(np.subtract.outer(range(size), range(size))))
    root[:, 1:] *= math.sqrt(1 - correlation**2)
    return np.asarray(root, np.float32)


@dataclass(frozen=True)
class Kronecker(Rayleigh):
    """Rayleigh fading where antennas i and j of one side have correlation `rho ** |i - j|`."""

    receive_correlation: float
    transmit_correlation: float

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("receive_correlation", "transmit_correlation"):
            _checks.number(name, getattr(self, name), 0, 1, closed=True)

    def _draw(self, key: int, count: int) -> Array:
        left = _exponential_root(self.receive, float(self.receive_correlation))
        right = _exponential_root(self.transmit, float(self.transmit_correlation))
        # Real factors act on the real and imaginary parts alike, which halves the work.
        parts = (
            left
            @ super()._draw(key, count).view(np.float32)
            @ np.kron(right.T, np.eye(2, dtype=np.float32))
        )
        return np.asarray(parts).view(np.complex64)

    def _describe(self) -> str:
        receive, transmit = self.receive_correlation, self.transmit_correlation
        return f"Kronecker correlation {receive:g} (receive) and {transmit:g} (transmit)"


@dataclass(frozen=True)
class Rician(Rayleigh):
    """Rayleigh fading plus a line of sight of `k_factor` times its power (a ratio, not dB).

    Each stream reaches a half-wavelength array from its own angle, uniform within 60 degrees.
    """

    k_factor: float

    def __post_init__(self) -> None:
        super().__post_init__()
        _checks.number("k_factor", self.k_factor, 0, closed=True)

    def _draw(self, key: int, count: int) -> Array:
        angle, phase = (
            np.random.default_rng(key)
            .uniform(-np.pi, np.pi, (count, 2, 1, self.transmit))
            .swapaxes(0, 1)
        )
        turns = (np.pi * np.arange(self.receive)[:, None] * np.sin(angle / 3) + phase).astype(
            np.float32
        )
        share = float(self.k_factor / (self.k_factor + 1))
        sight = np.cos(turns) + np.complex64(1j) * np.sin(turns)
        return np.asarray(
            math.sqrt(share) * sight + math.sqrt(1 - share) * super()._draw(key, count)
        )

    def _describe(self) -> str:
        return f"Rician fading with K = {self.k_factor:g}"


class Measured(Channel):
    """Matrices (..., receive, transmit), drawn at random with replacement. They are not copied.

    `normalize` scales to unit mean power the whole set ("mean", which keeps its fading), each
    "matrix", each column ("user": ideal power control), or nothing ("none").
    """

    def __init__(self, channels: ArrayLike, normalize: Normalization = "mean") -> None:
        array = _checks.numeric("channels", channels)
        if array.ndim < 2 or not array.size:
            raise InputError(f"channels must be (..., receive, transmit), got shape {array.shape}")
        self.normalize = _checks.choice("normalization", normalize, get_args(Normalization))
        self.receive, self.transmit = array.shape[-2:]
        _check_size(self.receive, self.transmit)
        self._matrices = array if array.ndim > 2 else array[None]
        self._count = math.prod(array.shape[:-2])
        energy, digest = 0.0, hashlib.sha256()
        for part in _parallel.slices(self._count, max(_PIECE // (self.receive * self.transmit), 1)):
            piece = self._take(np.arange(part.start, part.stop)) + 0.0
            energy += float(np.vdot(piece, piece).real)
            if not math.isfinite(energy):
                _checks.finite("channels", array)
            digest.update(piece.data)
        self._power, self._digest = energy / array.size, digest.hexdigest()
        if not 0 < self._power < math.inf:
            raise InputError(
                f"the channels' mean power is {self._power}; it must be positive and finite"
            )

    def _take(self, numbers: Array) -> Array:
        return np.ascontiguousarray(
            self._matrices[np.unravel_index(numbers, self._matrices.shape[:-2])], np.complex128
        )

    def _draw(self, key: int, count: int) -> Array:
        chosen = self._take(np.random.default_rng(key).integers(self._count, size=count))
        if self.normalize == "none":
            return chosen
        chosen /= self._power**0.5
        if self.normalize != "mean":
            axes = (1, 2) if self.normalize == "matrix" else (1,)
            power = np.mean(abs(chosen) ** 2, axis=axes, keepdims=True)
            chosen /= np.sqrt(np.where(power > 0, power, 1))
        return chosen

    def _describe(self) -> str:
        given = f"{self._count} given channel{'s' * (self._count > 1)}"
        return f"{given} of mean power {self._power:.4g}, {_NORMALIZED[self.normalize]}"

    def _settings(self) -> dict[str, object]:
        size = {"receive": self.receive, "transmit": self.transmit}
        return {"model": "measured", **size, "normalize": self.normalize, "sha256": self._digest}
