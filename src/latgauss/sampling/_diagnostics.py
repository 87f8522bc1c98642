"""Whether chains can be trusted. A trace is an array (draws, chains, n) of steps."""

from dataclasses import dataclass

import numpy as np

from .. import _enumeration
from .._maps import RealMap
from .._types import Floats
from ._gaussian import Gaussian
from ._mass import Cells

MOST_RHAT = 1.05
LEAST_ESS = 100

# The share of the mass that chains may have missed without their knowing.
_MOST_MISSED = 0.02

# Points within this many nats of the heaviest visited are sought, for up to a tenth of a second.
_RIVAL_NATS, _RIVAL_SCOPE = 4.0, _enumeration.Scope(most_nodes=20_000_000)


@dataclass(frozen=True)
class Mixing:
    """The worst effective sample size and split R-hat over some series."""

    ess: float
    rhat: float
    count: int

    @property
    def time(self) -> float:
        """Draws for each effective one."""
        return self.count / self.ess


def measure(gaussian: Gaussian, centre: Floats, trace: Floats, thorough: bool = False) -> Mixing:
    """Over the working coordinates and the energy, and if `thorough` the caller's coordinates."""
    from arviz_stats.base import array_stats

    steps = trace.reshape(-1, trace.shape[2])
    columns = [steps, gaussian.log_weights(centre, steps)[:, None]]
    rows = gaussian.maps[1].rows
    if thorough and rows.dtype != object:
        # A coordinate that is a single working one has been counted.
        mixed = rows[:, np.count_nonzero(rows, axis=0) > 1].astype(np.float64)
        if mixed.size:
            columns.append(RealMap(mixed)(np.zeros((1, len(mixed))), steps))
    series = np.hstack(columns).reshape(*trace.shape[:2], -1).T
    spans = np.ptp(series, axis=(1, 2))
    # What never varies says nothing here; `missed_mass` judges that case.
    series = series[spans > 1e-9 * abs(series).max(axis=(1, 2))]
    if not len(series):
        return Mixing(len(steps), 1.0, len(steps))
    series = np.ascontiguousarray(series - series[:, :1, :1])
    with np.errstate(all="ignore"):
        ess = np.nan_to_num(array_stats.ess(series, method="mean"), nan=1.0).min()
        rhat = np.nan_to_num(
            array_stats.rhat(series, method="split"), nan=np.inf, posinf=np.inf
        ).max()
    return Mixing(float(np.clip(ess, 1, len(steps))), float(rhat), len(steps))


def missed_mass(gaussian: Gaussian, centre: Floats, trace: Floats, key: int) -> float | None:
    """A share of the mass that the chains never visited although they act as if they had seen all.

    Chains that all froze in one mode agree with each other, so R-hat cannot tell. But any points
    that they missed prove a lower bound on the unvisited share, and searches independent of the
    chains look for such points. Healthy chains know that share: it is about how often the second
    half of their draws is new to the first. None means that they stay on a few points, and that
    the search for heavier ones could not be finished.
    """
    steps = trace.reshape(-1, trace.shape[2])
    # Equal points get equal marks, and different ones almost surely do not.
    marker = np.random.default_rng(0).integers(2**63, size=steps.shape[1])
    marks = steps.astype(np.int64) @ marker
    novelty = 1 - float(np.isin(marks[len(marks) // 2 :], marks[: len(marks) // 2]).mean())
    if novelty > 0.9:
        return 0.0
    cells = Cells(gaussian, centre)
    while cells.can_grow and cells.nodes < 10_000 and cells.open_share > 0.5:
        cells.grow()
    radius = 2 * gaussian.sigma**2 * (_RIVAL_NATS - gaussian.log_weights(centre, steps).max())
    rivals = _enumeration.nearest(
        gaussian.frame.factor, centre, 64, radius * (1 + 1e-9), np.inf, _RIVAL_SCOPE
    )
    points = np.vstack([steps, cells.proposals(4096, key), rivals.steps])
    first = np.unique(points.astype(np.int64) @ marker, return_index=True)[1]
    logs = gaussian.log_weights(centre, points[first])
    weights = np.exp(logs - logs.max())
    unvisited = float(weights[first >= len(steps)].sum() / weights.sum())
    if unvisited > 1.5 * novelty + _MOST_MISSED:
        return unvisited
    return 0.0 if rivals.complete or novelty > 0.1 else None


def doubt(mixing: Mixing, missed: float | None) -> str | None:
    """Why the draws cannot be trusted, if they cannot."""
    if missed:
        return f"the chains never reached points that hold at least {missed:.0%} of the mass"
    if missed is None:
        return "the chains stay on a few points, and heavier ones elsewhere cannot be ruled out"
    if mixing.rhat > MOST_RHAT:
        return f"the chains disagree: R-hat is {mixing.rhat:.3g}, above {MOST_RHAT}"
    if mixing.ess < LEAST_ESS:
        return f"the chains barely move: {mixing.ess:.0f} effective draws are too few to judge them"
    return None
