"""Error-rate studies."""

from ._channels import Kronecker, Measured, Rayleigh, Rician
from ._study import Row, Study
from ._sweep import ber

__all__ = ["Kronecker", "Measured", "Rayleigh", "Rician", "Row", "Study", "ber"]
