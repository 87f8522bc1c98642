"""Samplers of the lattice Gaussian and their options, and its normalising constant."""

from ._auto import Auto
from ._draws import Draws
from ._exact import Exact
from ._gibbs import Gibbs
from ._integers import discrete_gaussian
from ._klein import Klein
from ._mass import Estimate
from ._mhk import Mhk
from ._sample import Sampler, sample
from ._smoothing import flatness_factor, smoothing_parameter
from ._smwg import Smwg
from ._tempering import Tempering

__all__ = [
    "Auto",
    "Draws",
    "Estimate",
    "Exact",
    "Gibbs",
    "Klein",
    "Mhk",
    "Sampler",
    "Smwg",
    "Tempering",
    "discrete_gaussian",
    "flatness_factor",
    "sample",
    "smoothing_parameter",
]
