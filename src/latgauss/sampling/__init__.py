"""Samplers of the lattice Gaussian, and their options."""

from ._draws import Draws
from ._gibbs import Gibbs
from ._integers import discrete_gaussian
from ._sample import sample

__all__ = ["Draws", "Gibbs", "discrete_gaussian", "sample"]
