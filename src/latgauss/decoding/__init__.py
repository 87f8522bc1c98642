"""Closest-vector decoders, and their options."""

from ._babai import Babai
from ._closest import Decoded, closest_vector
from ._gibbs import Gibbs

__all__ = ["Babai", "Decoded", "Gibbs", "closest_vector"]
