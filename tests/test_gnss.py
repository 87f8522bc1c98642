import json

import numpy as np
import pytest
from hypothesis import given, strategies

import latgauss as lg
from latgauss import gnss
from reference import brute_force
from support.cases import public_data, seeds, skewed


def epoch(rng, n, size=0.3):
    root = skewed(rng, size * (np.eye(n) + 0.2 * rng.standard_normal((n, n))), 2 * n).T
    return rng.integers(-(10**6), 10**6, n) + root @ rng.standard_normal(n), root @ root.T


def as_lattice(estimate, covariance):
    basis = np.linalg.inv(np.linalg.cholesky(covariance))
    return basis, basis @ (estimate - np.rint(estimate))


@given(
    seeds,
    strategies.integers(1, 4),
    strategies.integers(1, 6),
    strategies.sampled_from(["kernel", "decoder", "careful"]),
)
def test_every_path_matches_brute_force(seed, n, k, path):
    estimate, covariance = epoch(np.random.default_rng(seed), n)
    with pytest.MonkeyPatch.context() as patch:
        if path == "decoder":
            patch.setattr(gnss, "_QUICK_NODES", 0)
        if path == "careful":
            patch.setattr(gnss._core, "integer_least_squares", lambda *_: (-1.0, False))
        fix = lg.integer_least_squares(estimate, covariance, k, bie=True)
    basis, target = as_lattice(estimate, covariance)
    x, distances = brute_force.closest(basis, target, np.sqrt(fix.squared_norms[-1]) + 5)
    assert (fix.candidates == x[:k] + np.rint(estimate)).all()
    assert fix.squared_norms == pytest.approx(distances[:k] ** 2)
    assert fix.ratio == pytest.approx((distances[1] / distances[0]) ** 2)
    assert fix.certified is True
    x, probabilities = brute_force.law(basis, 1, target)
    assert fix.bie - np.rint(estimate) == pytest.approx(probabilities @ x, abs=1e-7)


def test_rtklibs_cases():
    for case in json.loads(public_data("gnss/rtklib_lambda.json").read_text())["cases"]:
        fix = lg.integer_least_squares(case["a"], case["Q"])
        assert fix.candidates.tolist() == case["F"]
        assert fix.squared_norms == pytest.approx(case["s"], abs=1e-4)
        assert fix.certified


def test_ambiguities_near_1e9_keep_their_fractions():
    estimate, covariance = epoch(np.random.default_rng(0), 8)
    near, far = (lg.integer_least_squares(estimate + shift, covariance) for shift in (0, 10**9))
    assert (far.candidates - near.candidates == 10**9).all()
    assert far.squared_norms == pytest.approx(near.squared_norms, abs=1e-3)


def test_success_rates_hold_in_simulation():
    rng = np.random.default_rng(1)
    covariance = epoch(rng, 6, 0.22)[1]
    errors = rng.multivariate_normal(np.zeros(6), covariance, 1500)
    fixes = [lg.integer_least_squares(error, covariance, min_success_rate=0.95) for error in errors]
    rate, partial = fixes[0].success_rate, fixes[0].partial
    assert rate - 0.03 < np.mean([not fix.candidates[0].any() for fix in fixes]) < rate + 0.08
    assert rate < 0.95 <= partial.success_rate
    assert 0 < partial.count < 6
    assert np.mean([not fix.partial.values.any() for fix in fixes]) == pytest.approx(
        partial.success_rate, abs=0.02
    )


@pytest.mark.parametrize("rate", [0, 0.95, 1])
def test_a_partial_fix_is_the_conditional_estimate(rate):
    estimate, q = epoch(np.random.default_rng(1), 6, 0.22)
    fix = lg.integer_least_squares(estimate, q, min_success_rate=rate)
    z, partial = fix.partial.combinations, fix.partial
    gain = q @ z.T @ np.linalg.inv(z @ q @ z.T)
    assert partial.estimate == pytest.approx(
        estimate + gain @ (partial.values - z @ estimate), abs=1e-5, rel=0
    )
    assert partial.covariance == pytest.approx(q - gain @ z @ q, abs=1e-7)
    assert rate or (partial.estimate == fix.candidates[0]).all()


def test_a_weak_model_samples_its_bie():
    estimate, covariance = epoch(np.random.default_rng(2), 20, 1.5)
    fix = lg.integer_least_squares(estimate, covariance, bie=True, seed=1)
    assert (fix.bie_error > 0).all()
    # So wide a law has the mean of the continuous one.
    assert (abs(fix.bie - estimate) < 4.5 * fix.bie_error).all()


def test_a_covariance_printed_to_six_digits_is_accepted():
    estimate, covariance = epoch(np.random.default_rng(3), 5)
    printed = covariance * (1 + 5e-6 * np.triu(np.ones((5, 5)), 1))
    assert (
        lg.integer_least_squares(estimate, printed).candidates
        == lg.integer_least_squares(estimate, covariance).candidates
    ).all()


def test_an_integer_estimate_has_an_infinite_ratio():
    assert lg.integer_least_squares([3, -1], np.eye(2)).ratio == np.inf


@pytest.mark.parametrize(
    ("estimate", "covariance", "cause"),
    [
        ([0, 0], [[1, 0.5], [0.4, 1]], r"symmetric, but covariance\[0, 1\]"),
        ([0, 0], [[1, 2], [2, 1]], "positive definite"),
        ([0, 0], [[1, 1], [1, 1]], "positive definite"),
        ([0, np.nan], np.eye(2), r"estimate\[1\] is nan"),
        ([0, 0], [[1, np.nan], [np.nan, 1]], r"covariance\[0, 1\] is nan"),
        ([0, 1e300], np.eye(2), "limited to"),
        ([0, 0, 0], np.eye(2), r"\(3,\) and \(2, 2\)"),
    ],
)
def test_bad_input_is_refused(estimate, covariance, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.integer_least_squares(np.array(estimate, float), np.array(covariance, float))
