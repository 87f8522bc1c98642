"""Closest-vector decoders, and their options."""

from ._auto import Auto
from ._babai import Babai
from ._closest import Decoded, closest_vector, closest_vectors, shortest_vector
from ._exact import Exact
from ._gibbs import Gibbs
from ._klein import Klein

__all__ = [
    "Auto",
    "Babai",
    "Decoded",
    "Exact",
    "Gibbs",
    "Klein",
    "closest_vector",
    "closest_vectors",
    "shortest_vector",
]
