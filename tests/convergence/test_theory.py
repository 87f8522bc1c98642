from unittest.mock import Mock

import numpy as np
import pytest
from hypothesis import given, strategies
from scipy.sparse.linalg import ArpackError

import latgauss as lg
from latgauss import convergence
from latgauss.convergence import TransitionOperator
from reference import brute_force
from reference.gibbs import sweep
from support.cases import seeds, skewed

BASIS, CENTRE = np.array([[1, 0.8], [0, 0.6]]), np.array([0.3, -0.2])


def maximal_correlation(x, probabilities, split):
    a, b = (
        np.unique(part, axis=0, return_inverse=True)[1].ravel()
        for part in (x[:, :split], x[:, split:])
    )
    joint = np.zeros((a.max() + 1, b.max() + 1))
    joint[a, b] = probabilities + 1e-150
    return np.linalg.svd(
        joint / np.sqrt(np.outer(joint.sum(axis=1), joint.sum(axis=0))), compute_uv=False
    )[1]


@given(seeds, strategies.sampled_from([(2, 1), (3, 1), (3, 2)]), strategies.floats(0.4, 0.9))
def test_theorem_2(seed, shape, sigma):
    rng, (n, split) = np.random.default_rng(seed), shape
    basis, centre = (
        skewed(rng, np.eye(n) + 0.15 * rng.standard_normal((n, n)), 1),
        rng.normal(0, 2, n),
    )
    gamma = maximal_correlation(*brute_force.law(basis, sigma, centre), split)
    assert TransitionOperator(basis, sigma, centre, split=split).rate == pytest.approx(
        gamma**2, abs=1e-8
    )
    assert convergence.hgr_correlation(basis, sigma, centre, split=split) ** 2 == pytest.approx(
        gamma**2, abs=1e-8
    )


@pytest.mark.parametrize("split", [None, 1, 2])
@pytest.mark.parametrize("sigma", [0.2, 0.7, 2])
def test_an_orthogonal_basis_has_rate_0(split, sigma):
    basis = np.linalg.qr(np.random.default_rng(0).standard_normal((3, 3)))[0] * [1, 1.5, 0.7]
    operator = TransitionOperator(basis, sigma, [0.3, 0.1, 2.0], split=split)
    assert operator.rate < 1e-8
    assert operator.mixing_time(1e-9) == 1
    assert convergence.predicted_rate(basis, split=split) < 1e-8


def test_the_operator_is_algorithm_2():
    operator, start = TransitionOperator(BASIS, 0.6, CENTRE), np.array([3, -3])
    matrix, law = operator.matrix(), operator.stationary
    assert matrix.sum(axis=1) == pytest.approx(1)
    assert law @ matrix == pytest.approx(law)
    row = (operator.states == start).all(axis=1).argmax()
    moved = sweep(
        BASIS, 0.6, CENTRE, np.tile(start, (20_000, 1)), np.random.default_rng(0), np.arange(-9, 10)
    )
    assert (moved[:, None] == operator.states).all(axis=2).mean(axis=0) == pytest.approx(
        matrix[row], abs=0.012
    )
    expected = [abs(np.linalg.matrix_power(matrix, t)[row] - law).sum() / 2 for t in range(9)]
    assert operator.total_variation(8, start) == pytest.approx(expected)


@pytest.mark.parametrize(("basis", "sigma"), [(BASIS, 0.6), ([[5, 2], [2, 1]], 0.8)])
def test_mixing_time_is_where_the_curve_crosses(basis, sigma):
    operator = TransitionOperator(basis, sigma, CENTRE)
    time = operator.mixing_time(0.001)
    curve = operator.total_variation(time)
    assert curve[-1] <= 0.001 < curve[-2]
    assert curve[-1] / curve[-2] == pytest.approx(operator.rate, rel=0.02)
    closest = brute_force.law(np.array(basis), sigma, CENTRE)[1].max()
    assert operator.cvp_complexity(0.001) == pytest.approx(time / closest)


def test_a_frozen_chain_never_mixes():
    assert TransitionOperator([[5, 2], [2, 1]], 0.05, [0.5, 0.5]).mixing_time() == np.inf


def test_prediction_estimate_and_operator_agree_at_wide_sigma():
    basis = np.array([[1, 0.7, 0.4], [0, 0.8, 0.6], [0, 0, 0.9]])
    draws = lg.sample(basis, 1.3, size=100_000, method="gibbs:reduce=false,thin=1", seed=1)
    rate = TransitionOperator(basis, 1.3).rate
    assert convergence.predicted_rate(basis) == pytest.approx(rate, abs=1e-4)
    assert convergence.estimated_rate(draws) == pytest.approx(rate, abs=0.015)
    assert convergence.predicted_correlation(basis)[0] == pytest.approx(
        convergence.hgr_correlation(basis, 1.3), abs=1e-4
    )


def test_a_large_law_is_refused():
    with pytest.raises(lg.InputError, match="too large for exact analysis"):
        TransitionOperator(np.eye(20), 1)


def test_a_large_matrix_gets_the_same_rate_by_each_route(monkeypatch):
    basis = np.eye(30) + 0.15 * np.random.default_rng(0).standard_normal((30, 30))
    direct = convergence.predicted_rate(basis)
    monkeypatch.setattr("latgauss.convergence._spectrum._DIRECT", 0)
    assert convergence.predicted_rate(basis) == pytest.approx(direct)
    monkeypatch.setattr("scipy.sparse.linalg.eigs", Mock(side_effect=ArpackError(-1)))
    assert convergence.predicted_rate(basis) == pytest.approx(direct)
