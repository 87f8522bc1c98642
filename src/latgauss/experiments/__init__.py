"""Error-rate studies."""

from ._channels import Measured, Rayleigh
from ._study import Row, Study
from ._sweep import ber

__all__ = ["Measured", "Rayleigh", "Row", "Study", "ber"]
