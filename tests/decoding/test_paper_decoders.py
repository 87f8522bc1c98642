import numpy as np
import pytest
from hypothesis import given, strategies

import latgauss as lg
from latgauss.decoding._temperature import hassibi
from reference import brute_force
from reference.lll import nearest_plane
from support.cases import seeds

Gibbs = lg.decoding.Gibbs


def problem(n=12, count=200, seed=0):
    rng = np.random.default_rng(seed)
    return rng.standard_normal((n, n)), rng.uniform(-20, 20, (count, n))


@given(seeds, strategies.integers(1, 20), strategies.integers(0, 3))
def test_babai_matches_the_plain_version(seed, n, extra):
    rng = np.random.default_rng(seed)
    basis, target = rng.standard_normal((n + extra, n)), rng.normal(0, 30, n + extra)
    found = lg.closest_vector(basis, target, method="babai:reduce=false")
    assert (found.coefficients == nearest_plane(basis, target)).all()
    assert found.point == pytest.approx(basis @ found.coefficients)
    assert found.distance == pytest.approx(np.linalg.norm(found.point - target), abs=1e-9)


@pytest.mark.parametrize("n", [2, 3, 4, 5])
def test_what_alpha_1_lets_through_is_optimal(n):
    rng = np.random.default_rng(n)
    basis = rng.standard_normal((n, n))
    noise = rng.standard_normal((60, n)) * lg.lll(basis).decoding_radius / np.sqrt(n)
    targets = rng.integers(-9, 9, (60, n)) @ basis.T + noise
    found = lg.closest_vector(basis, targets, method="gibbs", seed=1)
    assert found.skipped.any()
    assert not found.skipped.all()
    assert found.certified[found.skipped].all()
    for target, x in zip(
        targets[found.certified], found.coefficients[found.certified], strict=True
    ):
        assert (x == brute_force.closest(basis, target)[0][0]).all()


def test_a_larger_alpha_skips_without_certifying():
    found = lg.closest_vector(*problem(), method=Gibbs(alpha=50), seed=1)
    assert found.skipped.all()
    assert not found.certified.all()


@pytest.mark.parametrize("sigma", ["distance", "statistic", "noise", "hassibi", 0.7])
def test_chains_improve_on_babai_and_never_lose(sigma):
    start = lg.closest_vector(*problem(), method="babai").distance
    found = lg.closest_vector(
        *problem(), method=Gibbs(sigma=sigma, noise_var=0.4, sweeps=200), seed=1
    )
    assert (found.distance <= start + 1e-9).all()
    assert (found.distance < start - 1e-9).mean() > 0.1


def test_long_chains_find_the_optimum():
    basis, targets = problem(4, 40)
    found = lg.closest_vector(basis, targets, method=Gibbs(sweeps=300, chains=4), seed=1)
    assert found.distance == pytest.approx([brute_force.closest(basis, t)[1][0] for t in targets])


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_and_threads_do_not_matter(unit):
    basis, targets = problem()
    plain = lg.closest_vector(basis, targets, method="gibbs", seed=1, threads=1)
    scaled = lg.closest_vector(basis * unit, targets * unit, method="gibbs", seed=1, threads=3)
    assert (plain.coefficients == scaled.coefficients).all()


def test_hassibi_is_his_formula_in_his_units_and_continuous_below():
    snr, n = 40.0, 16
    ratio = snr / np.log(n)
    assert hassibi(np.array(1.0), 4 * snr, n) ** 2 == pytest.approx(
        ratio + np.sqrt(ratio**2 - 2 * ratio)
    )
    assert hassibi(np.array([1 - 1e-12, 1 + 1e-12]), 8 * np.log(n), n) == pytest.approx(
        np.sqrt(2), rel=1e-5
    )
    assert hassibi(np.array(9.0), 1.0, n) == 3


def test_a_rule_without_its_noise_is_refused():
    with pytest.raises(lg.InputError, match="noise_var"):
        Gibbs(sigma="statistic")


def test_batches_keep_their_shape():
    basis, targets = problem(3, 6)
    assert lg.closest_vector(basis, targets.reshape(2, 3, 3)).distance.shape == (2, 3)
    assert lg.closest_vector(basis, targets[:0]).point.shape == (0, 3)
