"""The convergence theory of the systematic-scan Gibbs sampler (Sections III and IV).

Every function works in the basis that it is given. Pass `lll(lattice)` for the reduced one.
`split=m` means two blocks, the first m coordinates and the rest; otherwise each is its own.
"""

from ._estimate import estimated_rate
from ._operator import TransitionOperator
from ._prediction import predicted_correlation, predicted_rate
from ._support import hgr_correlation

__all__ = [
    "TransitionOperator",
    "estimated_rate",
    "hgr_correlation",
    "predicted_correlation",
    "predicted_rate",
]
