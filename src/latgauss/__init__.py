"""Lattice Gaussian sampling, closest-vector decoding and large MIMO detection."""

import importlib
from typing import TYPE_CHECKING

from ._errors import ConvergenceWarning, InputError
from ._version import __version__
from .lattice import Lattice
from .reduction import ReducedLattice, lll

if TYPE_CHECKING:
    from . import decoding, experiments, mimo, sampling
    from .decoding import closest_vector
    from .sampling import discrete_gaussian, sample

__all__ = [
    "ConvergenceWarning",
    "InputError",
    "Lattice",
    "ReducedLattice",
    "__version__",
    "closest_vector",
    "decoding",
    "discrete_gaussian",
    "experiments",
    "lll",
    "mimo",
    "sample",
    "sampling",
]

# Subpackages, and the names that each lends to this one. They load on first use.
_LAZY = {
    "decoding": ("closest_vector",),
    "experiments": (),
    "mimo": (),
    "sampling": ("discrete_gaussian", "sample"),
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
