"""How the Gibbs sampler mixes on one lattice, before and after reduction."""

import contextlib
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks, convergence
from .._errors import ConvergenceWarning, InputError
from .._types import Floats, Seed
from ..files.write import PathLike
from ..lattice import Lattice
from ..plots.decay import plot_decay
from ..reduction import lll
from ..sampling import Gibbs, sample

_CHAINS, _LAGS = 16, 60


@dataclass(frozen=True)
class Mixing:
    """The measures for one basis. The exact ones are None where the law is too large for them."""

    basis: str
    defect: float
    correlation: float
    predicted_rate: float
    exact_rate: float | None
    estimated_rate: float
    ess: float
    rhat: float
    trusted: bool
    autocorrelation: Floats
    total_variation: Floats | None


def _slowest_autocorrelation(coefficients: Floats) -> Floats:
    series = coefficients.reshape(-1, _CHAINS, coefficients.shape[1]) - coefficients.mean(axis=0)
    series = series[:, :, series.any(axis=(0, 1))]
    if not series.size:
        return np.ones(_LAGS + 1)
    products = np.array(
        [(series[lag:] * series[: len(series) - lag]).mean(axis=(0, 1)) for lag in range(_LAGS + 1)]
    )
    curves = products / products[0]
    return np.asarray(curves[:, curves.sum(axis=0).argmax()])


def _measure(
    name: str,
    lattice: Lattice,
    sigma: float,
    center: ArrayLike | None,
    sweeps: int,
    seed: Seed,
    threads: int | None,
) -> Mixing:
    method = Gibbs(chains=_CHAINS, burn_in=sweeps // 4, thin=1, reduce=False)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        draws = sample(
            lattice, sigma, center, _CHAINS * sweeps, method=method, seed=seed, threads=threads
        )
    rate = distances = None
    with contextlib.suppress(InputError):
        operator = convergence.TransitionOperator(lattice, sigma, center)
        rate = operator.rate
        distances = operator.total_variation(_LAGS)
    return Mixing(
        basis=name,
        defect=lattice.orthogonality_defect,
        correlation=float(convergence.predicted_correlation(lattice).max()),
        predicted_rate=convergence.predicted_rate(lattice),
        exact_rate=rate,
        estimated_rate=convergence.estimated_rate(draws),
        ess=draws.ess,
        rhat=draws.rhat,
        trusted=draws.trusted,
        autocorrelation=_slowest_autocorrelation(
            (draws.coefficients - draws.coefficients[0]).astype(float)
        ),
        total_variation=distances,
    )


def compare_mixing(
    lattice: Lattice,
    sigma: float,
    center: ArrayLike | None,
    sweeps: int,
    seed: Seed,
    threads: int | None,
) -> list[Mixing]:
    """The measures for the basis as given and for the LLL-reduced one."""
    sweeps = _checks.whole("sweeps", sweeps, max(2 * _LAGS, lattice.rank))
    if lattice._doubles.independence < 1e-7:
        raise InputError(
            "this basis is dependent or too skewed for a chain to run in it before reduction"
        )
    bases = {"as given": lattice, "LLL-reduced": lll(lattice)}
    return [
        _measure(name, basis, sigma, center, sweeps, seed, threads) for name, basis in bases.items()
    ]


def plot_mixing(path: PathLike, results: list[Mixing], title: str) -> None:
    """Autocorrelations, and where they are known the exact distances from the law."""
    distances = {r.basis: r.total_variation for r in results if r.total_variation is not None}
    autocorrelations = {r.basis: r.autocorrelation for r in results}
    plot_decay(path, autocorrelations, distances if len(distances) == len(results) else {}, title)
