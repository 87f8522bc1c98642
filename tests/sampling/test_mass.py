import numpy as np
import pytest
from hypothesis import given, strategies

import latgauss as lg
from reference import brute_force
from support.cases import e8, seeds, skewed


def random_basis(rng, n, extra=0):
    return skewed(rng, np.eye(n + extra, n) + 0.3 * rng.standard_normal((n + extra, n)), 4)


@given(seeds, strategies.integers(1, 3), strategies.floats(0.1, 1.5))
def test_normalizer_and_probability_match_brute_force(seed, n, sigma):
    rng = np.random.default_rng(seed)
    basis, centre = random_basis(rng, n, 1), rng.normal(0, 1, n + 1)
    (x, probabilities), sampler = brute_force.law(basis, sigma, centre), lg.Sampler(basis, sigma)
    point = basis @ x[probabilities.argmax()]
    found, mass = sampler.probability(point, centre), sampler.normalizer(centre)
    assert found.value == pytest.approx(probabilities.max(), rel=1e-8, abs=5 * found.error)
    assert mass.log_value + found.log_value == pytest.approx(
        -((point - centre) ** 2).sum() / (2 * sigma**2)
    )


def test_error_bars_have_the_right_size():
    lattice = lg.Lattice(np.random.default_rng(0).standard_normal((30, 30)))
    sampler = lg.Sampler(lattice, 0.4 * lattice.volume ** (1 / 30))
    estimates = [sampler.normalizer(np.ones(30), seed=seed) for seed in range(16)]
    assert np.std([e.value for e in estimates]) == pytest.approx(
        np.mean([e.error for e in estimates]), rel=0.5
    )


def test_a_hopeless_estimate_says_so():
    lattice = lg.Lattice(np.random.default_rng(0).standard_normal((100, 100)))
    with pytest.warns(lg.ConvergenceWarning, match="few heavy samples"):
        assert not lg.Sampler(lattice, 0.1 * lattice.volume**0.01).normalizer(np.ones(100)).trusted


def test_a_point_outside_the_lattice_is_refused():
    with pytest.raises(lg.InputError, match="not in the lattice"):
        lg.Sampler(2 * np.eye(2), 1).probability([1, 0])


@given(seeds, strategies.integers(1, 3), strategies.floats(0.01, 0.5))
def test_flatness_is_the_relative_excess_of_mass_at_the_origin(seed, n, sigma):
    basis = random_basis(np.random.default_rng(seed), n)
    at_origin = 1 / brute_force.law(basis, sigma, np.zeros(n))[1].max()
    excess = at_origin * lg.Lattice(basis).volume / (2 * np.pi * sigma**2) ** (n / 2) - 1
    found = lg.flatness_factor(basis, sigma)
    assert found.value == pytest.approx(excess, rel=1e-7, abs=1e-12 + 5 * found.error)


@pytest.mark.parametrize("epsilon", [2.0**-20, 2.0**-128])
def test_smoothing_of_e8_is_set_by_its_240_roots(epsilon):
    expected = np.sqrt(np.log(240 / epsilon) / (4 * np.pi**2))
    found = lg.smoothing_parameter(skewed(np.random.default_rng(0), 1e9 * e8(), 20), epsilon)
    assert found.value == pytest.approx(1e9 * expected, rel=1e-5)


def test_flatness_at_extreme_widths():
    assert [lg.flatness_factor(np.eye(2), sigma).value for sigma in (1e5, 1e200)] == [0, 0]
    assert lg.flatness_factor(np.eye(2), 1e-100).value == pytest.approx(1e200 / (2 * np.pi))
