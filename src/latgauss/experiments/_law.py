"""A two-dimensional law, set against draws from it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._errors import InputError
from .._types import Floats
from ..convergence._support import support
from ..files.write import PathLike
from ..lattice import Lattice
from ..plots.law import plot_law
from ..reduction import lll
from ..sampling import Draws


@dataclass(frozen=True)
class PlaneLaw:
    """The points that matter, most probable first."""

    sigma: float
    centre: Floats
    points: Floats
    probabilities: Floats

    @staticmethod
    def of(lattice: Lattice, sigma: float, center: ArrayLike | None) -> "PlaneLaw":
        if (lattice.rank, lattice.dimension) != (2, 2):
            raise InputError(f"a plot needs a lattice of rank 2 in the plane, got {lattice}")
        reduced = lll(lattice)
        law = support(reduced, sigma, center, 1e-12)
        centre = np.zeros(2) if center is None else _checks.floats("center", center)
        return PlaneLaw(
            sigma, centre, law.states @ _checks.floats("basis", reduced.basis).T, law.probabilities
        )

    def frequencies(self, draws: Draws) -> Floats:
        """The share of the draws at each point."""
        from scipy.spatial import KDTree

        distances, nearest = KDTree(self.points).query(draws.points.astype(np.float64))
        found = np.asarray(nearest)[distances <= 1e-9 * abs(self.points).max()]
        return np.asarray(
            np.bincount(found, minlength=len(self.points)) / max(len(draws.points), 1)
        )

    def plot(self, path: PathLike, draws: Draws) -> None:
        title = f"sigma = {self.sigma:g}; {len(draws.points):,} draws by {draws.method}"
        plot_law(path, self.points, self.probabilities, self.frequencies(draws), self.centre, title)
