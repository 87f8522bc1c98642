"""Samplers say when they cannot be trusted."""

import tracemalloc
import warnings

import numpy as np
import pytest

import latgauss as lg
from latgauss.sampling import _diagnostics
from latgauss.sampling._gaussian import Gaussian

SKEWED = lg.Lattice.from_rows([[5, 2], [2, 1]])


def gaussian_lattice(n):
    rng = np.random.default_rng(n)
    lattice = lg.Lattice(rng.standard_normal((n, n)))
    return lattice, lattice.volume ** (1 / n), lattice.basis @ rng.random(n)


@pytest.mark.parametrize("options", [{}, {"start": [0, 0]}, {"chains": 1}])
def test_frozen_chains_are_flagged(options):
    method = lg.sampling.Gibbs(reduce=False, thin=1, burn_in=50, **options)
    with pytest.warns(lg.ConvergenceWarning) as caught:
        draws = lg.sample(SKEWED, 0.15, [0.5, 0.5], method=method, seed=1)
    assert caught[0].filename == __file__
    assert not draws.trusted
    assert str(caught[0].message) in draws.reason


def test_chains_that_agree_on_one_mode_of_two_are_caught():
    gaussian = Gaussian(lg.Lattice(np.eye(2)), 0.05, None, True)
    frozen = np.zeros((256, 16, 2))
    assert _diagnostics.measure(gaussian, np.array([0.5, 0]), frozen).rhat == 1
    assert _diagnostics.missed_mass(gaussian, np.array([0.5, 0]), frozen, 1) == pytest.approx(0.5)
    assert _diagnostics.missed_mass(gaussian, np.array([0.3, 0]), frozen, 1) == 0


@pytest.mark.parametrize("seed", range(6))
def test_a_narrow_law_is_trusted_only_at_the_closest_point(seed):
    rng = np.random.default_rng([44, seed])
    lattice, method = lg.Lattice(rng.standard_normal((44, 44))), "mhk:burn_in=3000,thin=1"
    centre = lattice.basis @ rng.random(44) if seed else rng.normal(0, 0.1, 44)
    with warnings.catch_warnings(action="ignore"):
        draws = lg.sample(lattice, 0.02, centre, 16, method=method, seed=1)
    right = (draws.coefficients == lg.closest_vector(lattice, centre).coefficients).all()
    assert right >= draws.trusted >= (seed == 0)


def test_a_point_mass_is_no_cause_for_alarm():
    draws = lg.sample(SKEWED, 0.02, [0.1, 0.2], method="gibbs", seed=1)
    assert not draws.points.any()
    assert (draws.ess, draws.rhat) == (1000, 1)


@pytest.mark.parametrize("size", [8000, 200_000])
def test_ess_matches_the_autocorrelation_time_of_a_known_chain(size):
    rate = 0.8
    basis = [[1, np.sqrt(rate)], [0, np.sqrt(1 - rate)]]
    draws = lg.sample(basis, 30, size=size, method="gibbs:reduce=false,thin=1", seed=1)
    assert size / draws.ess == pytest.approx((1 + rate) / (1 - rate), rel=0.35)


def test_exact_refuses_with_an_estimate_and_auto_falls_back():
    lattice, scale, centre = gaussian_lattice(72)
    with pytest.raises(lg.InputError, match=r"out of reach.*proposals a draw"):
        lg.sample(lattice, 0.25 * scale, centre, method="exact:budget=1")
    draws = lg.sample(lattice, 0.42 * scale, centre, 20_000, seed=1)
    assert (draws.method, draws.exact, draws.trusted) == ("mhk", False, True)
    assert "exact draws would need" in draws.reason


def test_a_chain_agrees_with_exact_draws_in_high_dimension():
    lattice, scale, centre = gaussian_lattice(36)
    exact, chain = (
        (
            (lg.sample(lattice, 0.42 * scale, centre, 8000, method=m, seed=1).points - centre) ** 2
        ).sum(axis=1)
        for m in ("exact", "mhk")
    )
    assert chain.mean() == pytest.approx(exact.mean(), abs=5 * exact.std() * np.sqrt(3 / 8000))


def test_an_orthogonal_lattice_is_exact_in_any_dimension():
    draws = lg.sample(np.eye(200), 0.3, np.full(200, 0.4), seed=1)
    assert (draws.exact, draws.acceptance) == (True, 1)


@pytest.mark.parametrize("method", ["auto", "gibbs:thin=1"])
def test_memory_beyond_the_output_does_not_grow(method):
    extra = []
    for size in (100, 50_000, 500_000):
        tracemalloc.start()
        draws = lg.sample(np.eye(8) + 0.1, 2, size=size, method=method, seed=1, threads=1)
        extra.append(tracemalloc.get_traced_memory()[1] - 2 * draws.points.nbytes)
        tracemalloc.stop()
    assert extra[2] < 1.5 * extra[1] + 1e6


def test_export_to_arviz():
    to_arviz = pytest.importorskip("latgauss.interop.arviz").to_arviz
    draws = lg.sample(SKEWED, 2, size=103, method="gibbs:chains=4", seed=1)
    posterior = to_arviz(draws).posterior
    assert posterior["points"].shape == (4, 25, 2)
    assert (posterior["coefficients"].sel(chain=1).values == draws.coefficients[1:100:4]).all()
