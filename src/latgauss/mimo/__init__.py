"""MIMO detection: constellations, detectors and their options."""

from ._cancellation import LllSic, Sic
from ._constellation import Constellation
from ._detect import Detection, detect
from ._detector import Stage
from ._gibbs import Gibbs
from ._linear import Lmmse, Zf

__all__ = ["Constellation", "Detection", "Gibbs", "LllSic", "Lmmse", "Sic", "Stage", "Zf", "detect"]
