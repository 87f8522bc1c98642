"""Lattice Gaussian sampling, closest-vector decoding and large MIMO detection."""

import importlib
from typing import TYPE_CHECKING

from ._errors import ConvergenceWarning, InputError
from ._version import __version__
from .lattice import Lattice
from .reduction import ReducedLattice, lll

if TYPE_CHECKING:
    from . import convergence, decoding, experiments, mimo, sampling
    from .decoding import closest_vector
    from .sampling import Sampler, discrete_gaussian, flatness_factor, sample, smoothing_parameter

__all__ = [
    "ConvergenceWarning",
    "InputError",
    "Lattice",
    "ReducedLattice",
    "Sampler",
    "__version__",
    "closest_vector",
    "convergence",
    "decoding",
    "discrete_gaussian",
    "experiments",
    "flatness_factor",
    "lll",
    "mimo",
    "sample",
    "sampling",
    "smoothing_parameter",
]

# Subpackages, and the names that each lends to this one. They load on first use.
_LAZY = {
    "convergence": (),
    "decoding": ("closest_vector",),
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
