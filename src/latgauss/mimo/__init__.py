"""MIMO detection: constellations, detectors and their options."""

from ._auto import Auto
from ._cancellation import LllSic, Sic
from ._constellation import Constellation
from ._detect import Detection, detect
from ._detector import Stage
from ._ep import Ep
from ._gibbs import Gibbs
from ._kbest import KBest
from ._linear import Lmmse, Zf
from ._ml import Ml

__all__ = [
    "Auto",
    "Constellation",
    "Detection",
    "Ep",
    "Gibbs",
    "KBest",
    "LllSic",
    "Lmmse",
    "Ml",
    "Sic",
    "Stage",
    "Zf",
    "detect",
]
