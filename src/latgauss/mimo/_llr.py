"""Between the LLRs of bits and the probabilities (count, levels, n) of levels."""

import numpy as np

from .._types import Array, Floats
from ._constellation import Constellation

# A prior this strong is as good as certain, and leaves room in a float for the channel's say.
STRONGEST_PRIOR = 30.0

# Keeps logarithms finite: no LLR exceeds about 690.
LEAST_PROBABILITY = 1e-300


def _by_axis(constellation: Constellation, llrs: Array) -> Array:
    """From (count, Nt, bits a symbol) to (count, bits an axis, n)."""
    split = llrs.reshape(len(llrs), -1, constellation._bits_per_axis, constellation._axes)
    return split.transpose(0, 2, 1, 3).reshape(len(llrs), constellation._bits_per_axis, -1)


def _by_symbol(constellation: Constellation, values: Array) -> Array:
    split = values.reshape(len(values), constellation._bits_per_axis, -1, constellation._axes)
    return split.transpose(0, 2, 1, 3).reshape(len(values), -1, constellation.bits_per_symbol)


def limited(prior_llrs: Array) -> Floats:
    """The priors that the detectors work with."""
    return np.clip(prior_llrs.astype(np.float64), -STRONGEST_PRIOR, STRONGEST_PRIOR)


def level_priors(constellation: Constellation, prior_llrs: Array) -> Floats:
    """Log probabilities, up to a constant that makes the largest of each coordinate 0."""
    logs = constellation._level_bits.astype(np.float64) @ _by_axis(
        constellation, limited(prior_llrs)
    )
    return np.ascontiguousarray(logs - logs.max(axis=1, keepdims=True))


def bit_llrs(constellation: Constellation, marginals: Floats) -> Floats:
    """ln P(1) / P(0) for each bit, as (count, Nt, bits a symbol)."""
    ones = constellation._level_bits.T.astype(np.float64)
    ratio = (ones @ marginals + LEAST_PROBABILITY) / ((1 - ones) @ marginals + LEAST_PROBABILITY)
    return _by_symbol(constellation, np.log(ratio))


def symbol_logits(constellation: Constellation, marginals: Floats) -> Floats:
    """Log probabilities (count, Nt, points), taking a symbol's two axes as independent."""
    logs, axes = np.log(marginals + LEAST_PROBABILITY), constellation._axes
    levels = constellation._nearest_levels(constellation.points[:, None])
    return np.asarray(sum(logs[:, levels[:, axis], axis::axes] for axis in range(axes))).mT
