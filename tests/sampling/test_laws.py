"""The test that every sampler must pass, and the cases that trip other tools."""

import json
from functools import cache

import numpy as np
import pytest
from hypothesis import given, strategies
from scipy import stats

import latgauss as lg
from reference import brute_force
from support.cases import e8, leech, public_data, seeds, skewed
from support.fit import LEVEL, fit, p_value

CHAINS = [
    "gibbs",
    "gibbs:scan=random",
    "gibbs:scan=blocked,block_size=2",
    "smwg",
    "mhk",
    "tempering",
]
SKEWED = lg.Lattice.from_rows([[5, 2], [2, 1]])


@cache
def case(n, sigma, skew):
    rng = np.random.default_rng(n)
    basis = skewed(rng, np.eye(n + 1, n) + 0.25 * rng.standard_normal((n + 1, n)), skew)
    centre = rng.normal(0, 9, n + 1)
    return basis, centre, brute_force.law(basis, sigma, centre)


def independent(method, thin):
    """A chain thinned well past its autocorrelation time, as the test assumes independence."""
    return f"{method}{',' if ':' in method else ':'}thin={thin}" if method in CHAINS else method


@pytest.mark.parametrize("method", ["auto", "exact", *CHAINS])
@pytest.mark.parametrize(("n", "sigma"), [(2, 0.35), (3, 0.45), (4, 0.5), (2, 3.5)])
def test_draws_follow_the_brute_force_law(method, n, sigma):
    basis, centre, law = case(n, sigma, 8)
    draws = lg.sample(basis, sigma, centre, 60_000, method=independent(method, 25), seed=1)
    assert fit(draws.coefficients, *law) > LEVEL
    assert fit(draws.coefficients, *case(n, 1.04 * sigma, 8)[2]) < LEVEL
    np.testing.assert_allclose(draws.points, draws.coefficients @ basis.T, atol=1e-9)
    assert draws.exact == (method not in CHAINS)
    assert draws.trusted
    assert 0 < draws.acceptance <= 1 + 1e-9


@pytest.mark.parametrize("method", ["exact", *CHAINS])
def test_the_same_without_reduction(method):
    basis, centre, law = case(3, 0.8, 2)
    spelled = independent(method, 150)
    draws = lg.sample(
        basis,
        0.8,
        centre,
        16_000,
        method=f"{spelled}{',' if ':' in spelled else ':'}reduce=false",
        seed=1,
    )
    assert fit(draws.coefficients, *law) > LEVEL


@pytest.mark.parametrize("method", CHAINS)
def test_measured_thinning_gives_nearly_independent_draws(method):
    basis, centre, _ = case(4, 0.4, 8)
    draws = lg.sample(basis, 0.4, centre, 8000, method=method, seed=1)
    assert draws.ess > 2500
    assert draws.rhat < 1.02


def test_klein_passes_where_it_claims_to_and_fails_with_a_warning_elsewhere():
    basis, centre, law = case(2, 3.5, 8)
    draws = lg.sample(basis, 3.5, centre, 60_000, method="klein", seed=1)
    assert draws.exact
    assert fit(draws.coefficients, *law) > LEVEL
    hexagonal, centre = np.array([[1, 0.5], [0, 0.866]]), np.array([0.05, 0.4])
    with pytest.warns(lg.ConvergenceWarning, match="biased"):
        draws = lg.sample(hexagonal, 0.25, centre, 60_000, method="klein", seed=1)
    assert not draws.exact
    assert not draws.trusted
    assert fit(draws.coefficients, *brute_force.law(hexagonal, 0.25, centre)) < LEVEL


@given(seeds, strategies.integers(1, 4), strategies.floats(0.03, 0.7))
def test_exact_on_random_lattices(seed, n, width):
    rng = np.random.default_rng(seed)
    basis = skewed(rng, np.eye(n) + 0.4 * rng.standard_normal((n, n)), 5)
    sigma, centre = width * lg.Lattice(basis).volume ** (1 / n), rng.normal(0, 100, n)
    draws = lg.sample(basis, sigma, centre, 20_000, method="exact", seed=seed)
    assert fit(draws.coefficients, *brute_force.law(basis, sigma, centre)) > LEVEL


@given(seeds, strategies.integers(1, 16), strategies.floats(np.log(0.05), np.log(100)))
def test_auto_is_exact_up_to_rank_16(seed, n, log_width):
    rng = np.random.default_rng(seed)
    lattice = lg.Lattice(rng.standard_normal((n, n)))
    assert lg.sample(
        lattice, np.exp(log_width) * lattice.volume ** (1 / n), rng.normal(0, 1e3, n), seed=seed
    ).exact


def divisor_sums(power, count):
    return np.array(
        [sum(d**power for d in range(1, k + 1) if k % d == 0) for k in range(count)], object
    )


def theta(name, count=60):
    """Vectors of squared norm 2k, from Eisenstein series and Ramanujan's tau."""
    if name == "E8":
        return np.append(1, 240 * divisor_sums(3, count)[1:]).astype(float)
    delta = np.array([0, 1] + [0] * (count - 2), object)
    for k in np.repeat(np.arange(1, count), 24):
        delta[k:] = delta[k:] - delta[:-k]
    return np.append(1, 65520 * (divisor_sums(11, count) - delta)[1:] // 691).astype(float)


@cache
def named(name):
    basis = e8() if name == "E8" else lg.lll(leech()).basis / np.sqrt(8)
    return lg.Lattice(skewed(np.random.default_rng(0), basis, 4 * len(basis)))


@pytest.mark.parametrize("name", ["E8", "Leech"])
@pytest.mark.parametrize("sigma", [0.3, 0.35, 0.4, 0.5, 0.8])
def test_shell_frequencies_match_the_theta_series(name, sigma):
    draws = lg.sample(named(name), sigma, size=40_000, seed=1)
    weights = theta(name) * np.exp(-np.arange(60) / sigma**2)
    shells = np.bincount(np.rint((draws.points**2).sum(axis=1) / 2).astype(int), minlength=60)
    assert draws.exact
    assert p_value(shells, weights / weights.sum()) > LEVEL
    mass = lg.Sampler(named(name), sigma).normalizer()
    assert mass.value == pytest.approx(weights.sum(), abs=5 * mass.error, rel=1e-9)
    assert mass.error < 0.01 * mass.value
    assert lg.sample(
        named(name), sigma, np.random.default_rng(1).normal(0, 5, named(name).rank), seed=1
    ).exact


@pytest.mark.parametrize(("name", "at_origin"), [("E8", 0.686925), ("Leech", 0.555663)])
def test_the_published_gram_matrices(name, at_origin):
    data = json.loads(public_data("named_lattices.json").read_text())[name]
    assert theta(name)[:30] == pytest.approx(data["theta"])
    found = lg.Sampler(lg.Lattice.from_gram(data["gram"]), (2 * np.pi) ** -0.5).probability(
        [0] * len(data["gram"])
    )
    assert found.value == pytest.approx(at_origin, abs=5 * found.error + 1e-6)


@pytest.mark.parametrize("sigma", [0.5, 1])
def test_small_sigma_on_a_skewed_basis_gives_the_product_law(sigma):
    draws = lg.sample(SKEWED, sigma, size=50_000, seed=1)
    assert draws.points.dtype == np.int64
    assert fit(draws.points, *brute_force.law(np.eye(2), sigma, np.zeros(2))) > LEVEL


@pytest.mark.parametrize("method", ["auto", "klein", *CHAINS])
@pytest.mark.parametrize("sigma", [0.01, 1e-200])
def test_tiny_sigma_between_two_points(method, sigma):
    values = lg.sample([[1]], sigma, [0.5], 4000, method=method, seed=1).points
    assert set(values.ravel()) == {0, 1}
    assert values.mean() == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("method", ["auto", "gibbs"])
def test_a_centre_on_the_lattice_gives_a_round_covariance(method):
    points = lg.sample(
        lg.Lattice.from_rows([[1, 1], [0, 2]]), 20, size=50_000, method=method, seed=1
    ).points
    assert np.cov(points.T) == pytest.approx(400 * np.eye(2), abs=12)


def test_a_centre_off_the_span_and_dependent_generators():
    line = lg.sample(lg.Lattice.from_rows([[1, 0, 0]]), 1, [2.2, 3, 4], 20_000, seed=1)
    assert fit(line.coefficients, *brute_force.law(np.eye(1), 1, np.array([2.2]))) > LEVEL
    generators = np.array([[2, 0], [0, 2], [1, 1]])
    draws = lg.sample(lg.Lattice.from_rows(generators), 1, size=20_000, seed=1)
    x, probabilities = brute_force.law(generators[1:].T, 1, np.zeros(2))
    assert (draws.coefficients @ generators == draws.points).all()
    assert fit(draws.points, x @ generators[1:], probabilities) > LEVEL


def test_huge_integers_stay_exact():
    far, scale = 10**40, 2**70
    near = lg.sample(SKEWED, 1, [0, 0], seed=1).points
    assert (lg.sample(SKEWED, 1, [far, -far], seed=1).points == near + np.array([far, -far])).all()
    draws = lg.sample(SKEWED.basis.astype(object) * scale, float(scale), size=20_000, seed=1)
    assert not (draws.points % scale).any()
    assert fit(draws.points // scale, *brute_force.law(np.eye(2), 1, np.zeros(2))) > LEVEL
    assert stats.kstest(lg.sample(SKEWED, 1e11, seed=1).points[:, 0] / 1e11, "norm").pvalue > LEVEL


@pytest.mark.parametrize("method", ["auto", "gibbs:thin=10"])
def test_an_ellipsoidal_law(method):
    covariance, centre = np.array([[2, 1.3], [1.3, 1]]), np.array([0.3, 7.6])
    draws = lg.sample(
        SKEWED, center=centre, size=40_000, covariance=covariance, method=method, seed=1
    )
    whitener = np.linalg.inv(np.linalg.cholesky(covariance))
    assert (
        fit(draws.coefficients, *brute_force.law(whitener @ SKEWED.basis, 1, whitener @ centre))
        > LEVEL
    )
    assert (draws.points == draws.coefficients @ SKEWED.basis.T).all()


@pytest.mark.parametrize(
    ("method", "sigma"), [("auto", 0.15), ("auto", 0.45), ("mhk:thin=10", 0.45)]
)
def test_each_centre_of_a_batch_gets_its_own_law(method, sigma):
    basis = case(3, 0.45, 8)[0]
    centres = np.random.default_rng(0).normal(0, 5, (2, 2, 4))
    draws = lg.Sampler(basis, sigma, method=method).sample(centres, 10_001, seed=1)
    assert draws.points.shape == (2, 2, 10_001, 4)
    for index in np.ndindex(2, 2):
        assert (
            fit(draws.coefficients[index], *brute_force.law(basis, sigma, centres[index])) > LEVEL
        )


def test_one_draw_for_each_of_many_centres():
    basis, centre, law = case(3, 0.45, 8)
    shifts = np.random.default_rng(0).integers(-50, 50, (30_000, 3))
    draws = lg.Sampler(basis, 0.45).sample(centre + shifts @ basis.T, 1, seed=1)
    assert fit(draws.coefficients[:, 0] - shifts, *law) > LEVEL


@pytest.mark.parametrize(
    ("method", "sigma"), [("auto", 0.2), ("auto", 2), ("gibbs:chains=21", 0.6), ("tempering", 0.6)]
)
def test_threads_do_not_change_the_draws(method, sigma):
    basis, centre, _ = case(4, 0.5, 8)
    one, three = (
        lg.sample(basis, sigma, centre, 70_001, method=method, seed=5, threads=t) for t in (1, 3)
    )
    assert (one.coefficients == three.coefficients).all()


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_units_do_not_change_the_draws(unit):
    basis, centre, _ = case(4, 0.5, 8)
    plain, scaled = (
        lg.sample(basis * u, 0.5 * u, centre * u, seed=1).coefficients for u in (1, unit)
    )
    assert (plain == scaled).all()


def test_no_draws():
    assert lg.sample(SKEWED, 1, size=0).points.shape == (0, 2)
    assert lg.sample(SKEWED, 1, np.empty((0, 2)), 5).points.shape == (0, 5, 2)
