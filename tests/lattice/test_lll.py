import numpy as np
import pytest
from flint import fmpz_mat
from hypothesis import given, strategies

import latgauss as lg
from reference import lll as reference
from support.cases import seeds, skewed, unimodular


def determinant(matrix):
    return int(fmpz_mat(matrix.tolist()).det())


@given(seeds, strategies.integers(1, 40), strategies.integers(0, 3), strategies.floats(0.3, 0.9999))
def test_real_output_is_reduced_and_spans_the_lattice(seed, n, extra, delta):
    rng = np.random.default_rng(seed)
    basis = skewed(rng, rng.standard_normal((n + extra, n)), n)
    reduced = lg.lll(lg.Lattice(basis), delta)
    assert reference.is_reduced(reduced.basis, delta)
    assert reduced.is_reduced(delta)
    assert abs(determinant(reduced.transform)) == 1
    assert reduced.basis == pytest.approx(basis @ reduced.transform, abs=1e-7)


@given(seeds, strategies.integers(2, 14), strategies.sampled_from([4, 16, 30, 45, 52, 62, 200]))
def test_knapsack_bases_are_reduced_exactly(seed, n, bits):
    rng = np.random.default_rng(seed)
    weights = [int.from_bytes(rng.bytes(32)) >> (256 - bits) for _ in range(n)]
    basis = np.vstack([np.array([weights], object), np.eye(n, dtype=object)])
    reduced = lg.lll(basis)
    assert reference.is_reduced(reduced.basis)
    assert abs(determinant(reduced.transform)) == 1
    assert (basis @ reduced.transform.astype(object) == reduced.basis).all()


@pytest.mark.parametrize("steps", [30, 100, 150, 200, 600])
def test_a_transform_past_double_precision_is_not_rounded(steps):
    basis = unimodular(np.random.default_rng(steps), 8, steps)
    reduced = lg.lll(basis)
    assert abs(reduced.basis).sum() == 8
    assert (basis @ reduced.transform.astype(object) == reduced.basis).all()


@given(seeds)
def test_two_dimensions_agree_with_algorithm_1(seed):
    basis = np.random.default_rng(seed).standard_normal((2, 2))
    ours, plain = lg.lll(basis, 0.999999).basis, reference.lll(basis, 0.999999)[0]
    assert abs(ours) == pytest.approx(abs(plain))


def test_quality_matches_algorithm_1():
    bases = np.random.default_rng(0).standard_normal((60, 10, 10))
    ours = np.mean([lg.lll(basis).decoding_radius for basis in bases])
    plain = np.mean([lg.Lattice(reference.lll(basis)[0]).decoding_radius for basis in bases])
    assert ours == pytest.approx(plain, rel=0.03)


def test_a_reduced_basis_is_left_alone():
    reduced = lg.lll(np.random.default_rng(1).standard_normal((20, 20)))
    assert (lg.lll(reduced).transform == np.eye(20)).all()


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e9, 1e200])
def test_units_do_not_matter(unit):
    basis = np.random.default_rng(2).standard_normal((9, 8))
    assert (lg.lll(basis * unit).transform == lg.lll(basis).transform).all()


def test_widely_spread_lengths_are_reduced():
    reduced = lg.lll([[1e-12, 0.3], [0.0, 1.0]])
    assert abs(reduced.basis[0, 1]) <= 0.5e-12
    assert reduced.is_reduced()


def test_hidden_dependence_of_real_vectors_is_refused():
    rng = np.random.default_rng(3)
    a, b = rng.standard_normal((2, 3))
    with pytest.raises(lg.InputError, match="singular"):
        lg.lll(np.column_stack([a, a + 1e-6 * b, b]))


@pytest.mark.parametrize("delta", [0.25, 1, np.nan, "a"])
def test_bad_delta_is_refused(delta):
    with pytest.raises(lg.InputError, match="delta"):
        lg.lll(np.eye(2), delta)


def test_exact_arithmetic_gives_the_same_in_a_child_process(monkeypatch):
    basis = unimodular(np.random.default_rng(0), 6, 400)
    here = lg.lll(basis).transform
    monkeypatch.setattr("latgauss._exact._LONG", 0)
    assert (lg.lll(basis).transform == here).all()
