"""Estimates of the posterior probabilities (count, levels, n) of the levels."""

from typing import NamedTuple

import numpy as np

from .. import _core
from .._types import Array, Floats
from ._block import Block


class Propagation(NamedTuple):
    """Iterations of expectation propagation (see cpp/mimo/posterior.hpp). None gives MMSE."""

    iterations: int = 0
    blur: float = 0.0
    shrink: float = 1.0
    damping: float = 0.2


class Beam(NamedTuple):
    """At most `width` paths, each at most `margin` nats behind the leader."""

    width: int
    margin: float


MMSE = Propagation()
# Blurred enough to stay calibrated: its LLRs had the most information from 6 to 17 dB at 16x16.
GENTLE_EP = Propagation(6, 0.05)
NO_BEAM = Beam(0, 0.0)


def equalize(
    block: Block, propagation: Propagation = MMSE, mmse: bool = True, closest: bool = False
) -> tuple[Floats, Floats]:
    """For each centred coordinate, an estimate that leaves out its own prior, and its variance."""
    estimate, variance = np.empty((2, block.count, block.size))
    if mmse:
        block.run(_core.equalize, True, True, closest, propagation, estimate, variance)
    else:
        _core.equalize(
            block.batch,
            np.arange(block.count),
            False,
            False,
            closest,
            propagation,
            estimate,
            variance,
        )
    return estimate, variance


def from_gaussians(block: Block, estimate: Floats, variance: Floats) -> Floats:
    """Takes each estimate's error to be Gaussian."""
    count = block.constellation._levels
    u = (np.arange(count) - (count - 1) / 2)[:, None]
    logs = (estimate[:, None] - u / 2) * u / variance[:, None]
    if block.priors is not None:
        logs += block.priors
    logs -= logs.max(axis=1, keepdims=True)
    weights: Floats = np.exp(np.maximum(logs, -700, out=logs), out=logs)
    weights /= weights.sum(axis=1, keepdims=True)
    return weights


def from_list(
    block: Block,
    beam: Beam,
    known: Array | None,
    tree: Propagation = MMSE,
    rest: Propagation = MMSE,
) -> Floats:
    """From a beam's points and the `known` ones, weighed against the mass that they leave out.

    A list alone is overconfident wherever the posterior is wide. So the mass that is estimated to
    lie outside it gets the marginals of a Gaussian approximation, `rest`.
    """
    listed, doubt = (
        np.empty((block.count, block.constellation._levels, block.size)),
        np.empty(block.count),
    )
    given = np.empty((0, 0), np.uint8) if known is None else known
    block.run(_core.soften, True, tree, beam, given, listed.reshape(block.count, -1), doubt)
    odds = np.exp(np.clip(doubt, -700, 30))[:, None, None]
    mixed: Floats = (listed + odds * from_gaussians(block, *equalize(block, rest))) / (1 + odds)
    return mixed
