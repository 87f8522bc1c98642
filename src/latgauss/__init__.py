"""Lattice Gaussian sampling, closest-vector decoding and large MIMO detection."""

import importlib
from typing import TYPE_CHECKING

from ._errors import ConvergenceWarning, InputError
from ._version import __version__
from .lattice import Lattice
from .reduction import ReducedLattice, bkz, lll

if TYPE_CHECKING:
    from . import convergence, decoding, experiments, gnss, mimo, sampling
    from .decoding import closest_vector, closest_vectors, shortest_vector
    from .gnss import integer_least_squares
    from .sampling import Sampler, discrete_gaussian, flatness_factor, sample, smoothing_parameter

__all__ = [
    "ConvergenceWarning",
    "InputError",
    "Lattice",
    "ReducedLattice",
    "Sampler",
    "__version__",
    "bkz",
    "closest_vector",
    "closest_vectors",
    "convergence",
    "decoding",
    "discrete_gaussian",
    "experiments",
    "flatness_factor",
    "gnss",
    "integer_least_squares",
    "lll",
    "mimo",
    "sample",
    "sampling",
    "shortest_vector",
    "smoothing_parameter",
]

# Subpackages, and the names that each lends to this one. They load on first use.
_LAZY = {
    "convergence": (),
    "decoding": ("closest_vector", "closest_vectors", "shortest_vector"),
    "gnss": ("integer_least_squares",),
    "experiments": (),
    "mimo": (),
    "sampling": (
        "Sampler",
        "discrete_gaussian",
        "flatness_factor",
        "sample",
        "smoothing_parameter",
    ),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for package, lent in _LAZY.items():
            if name == package or name in lent:
                module = importlib.import_module(f".{package}", __name__)
                globals()[name] = module if name == package else getattr(module, name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
