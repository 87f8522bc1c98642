"""The paper's rules for a decoding chain's sigma (Section V-A), in any units."""

import math
from typing import Literal, TypeAlias, get_args

import numpy as np

from .. import _checks
from .._types import Floats

Rule: TypeAlias = Literal["distance", "statistic", "noise", "hassibi"]
NEEDS_NOISE = ("statistic", "noise", "hassibi")

# The floor on sigma where the levels are consecutive integers and channel entries have unit power.
PAPER_FLOOR = 1 / math.sqrt(2 * math.pi)


def check_options(sigma: object, floor: object, alpha: object, sweeps: object) -> None:
    """Validate the options that the decoder and the detector share."""
    if isinstance(sigma, str):
        _checks.choice("sigma rule", sigma, get_args(Rule))
    else:
        _checks.number("sigma", sigma, 0)
    if floor is not None:
        _checks.number("floor", floor, 0, closed=True)
    _checks.number("alpha", alpha, 0, closed=True)
    _checks.whole("sweeps", sweeps, 0)


def hassibi(noise_var: Floats, column_energy: float, n: int) -> Floats:
    """Hassibi's sigma, converted from his model of unit noise and symbols of +-1.

    There neighbouring points are `2 sqrt(SNR)` apart, so SNR is `column_energy / (4 noise_var)`
    and his variance is a multiple of `noise_var`. Below SNR / ln n = 2 his root is imaginary. It
    is then dropped, which is continuous, and sigma never falls below the noise.
    """
    signal = column_energy / (4 * math.log(max(n, 2)))
    root = math.sqrt(signal) * np.sqrt(np.maximum(signal - 2 * noise_var, 0))
    return np.sqrt(np.maximum(signal + root, noise_var))


def by_rule(
    rule: Rule,
    distances: Floats,
    noise_var: Floats,
    column_energy: float,
    n: int,
    floor: Floats | float,
) -> Floats:
    """A sigma for each start at `distances` from its target. `noise_var` is for one real entry."""
    match rule:
        case "distance":
            return np.maximum(distances / math.sqrt(n), floor)
        case "statistic":
            return np.maximum(np.sqrt(noise_var), floor)
        case "noise":
            return np.sqrt(noise_var)
        case "hassibi":
            return hassibi(noise_var, column_energy, n)
