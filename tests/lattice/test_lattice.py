from operator import attrgetter

import numpy as np
import pytest
from hypothesis import given, strategies

import latgauss as lg
from reference import lll as reference
from support.cases import seeds, skewed, unimodular


@given(seeds, strategies.integers(1, 12), strategies.integers(0, 5))
def test_measures_match_numpy(seed, n, extra):
    basis = np.random.default_rng(seed).standard_normal((n + extra, n))
    lattice, norms = lg.Lattice(basis), np.sqrt(reference.gram_schmidt(basis)[0])
    volume = np.sqrt(np.linalg.det(basis.T @ basis))
    assert lattice.gram_schmidt_norms == pytest.approx(norms)
    assert lattice.volume == pytest.approx(volume)
    assert lattice.decoding_radius == pytest.approx(norms.min() / 2)
    assert lattice.orthogonality_defect == pytest.approx(
        np.linalg.norm(basis, axis=0).prod() / volume
    )
    assert lattice.is_reduced() == reference.is_reduced(basis)


@pytest.mark.parametrize("steps", [40, 120, 400])
def test_measures_survive_any_skew(steps):
    lattice = lg.Lattice(3 * unimodular(np.random.default_rng(steps), 6, steps))
    assert lattice.volume == pytest.approx(3**6)
    assert not lattice.is_reduced()


def test_each_condition_of_reducedness_counts():
    assert lg.Lattice([[1, 0.5], [0, 0.9]]).is_reduced()
    assert not lg.Lattice([[1, 0.51], [0, 0.9]]).is_reduced()
    assert not lg.Lattice([[1, 0.5], [0, 0.8]]).is_reduced()
    assert lg.Lattice([[1, 0.5], [0, 0.8]]).is_reduced(delta=0.75)


def test_constructors_agree():
    basis = skewed(np.random.default_rng(0), np.diag([1.0, 2.0, 3.0]), 4)
    assert (lg.Lattice.from_rows(basis.T).basis == basis).all()
    root = lg.Lattice.from_gram(basis.T @ basis).basis
    assert root.T @ root == pytest.approx(basis.T @ basis)


def test_the_basis_is_a_frozen_copy():
    basis = np.eye(2)
    lattice = lg.Lattice(basis)
    basis[0, 0] = 5
    assert lattice.basis[0, 0] == lattice.volume == 1
    with pytest.raises(ValueError, match="read-only"):
        lattice.basis[0, 0] = 2


def test_integers_that_numpy_would_round_stay_exact():
    assert lg.Lattice([[2**63 + 1, 0], [-1, 1]]).basis[0, 0] == 2**63 + 1


@pytest.mark.parametrize(
    ("basis", "cause"),
    [
        ([1.0, 2.0], r"shape \(2,\)"),
        (np.empty((3, 0)), "shape"),
        ([[1, 2], [3]], "rectangular"),
        ([[1, np.nan], [0, 1]], r"basis\[0, 1\] is nan"),
        ([[1j, 0], [0, 1]], "must be real"),
        ([["a"]], "numbers"),
        ([[None]], "not a number"),
        ([[2**60 + 1, 0.5], [0, 1]], "would round"),
        ([[1.0, 2.0], [2.0, 4.0]], "singular"),
        ([[0.1, 0.3], [0.7, 2.1]], "singular"),
        ([[0, 0], [0, 0]], "nonzero"),
        ([[1.5, 0, 1], [0, 1, 1]], "from_rows"),
    ],
)
def test_bad_bases_are_refused_with_the_cause(basis, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.Lattice(basis)


@pytest.mark.parametrize(
    ("gram", "cause"),
    [
        ([[1, 2], [2, 1]], "positive definite"),
        ([[2, 1], [0, 2]], "symmetric"),
        ([[1, 0]], "square"),
    ],
)
def test_bad_gram_matrices_are_refused(gram, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.Lattice.from_gram(gram)


@pytest.mark.parametrize("library", ["flint.fmpz_mat", "fpylll.IntegerMatrix.from_matrix"])
def test_other_libraries_matrices_are_taken_exactly(library):
    module, _, maker = library.partition(".")
    rows = [[1, 2], [3, 2**80 + 1]]
    assert (
        lg.Lattice.from_rows(attrgetter(maker)(pytest.importorskip(module))(rows)).basis.T.tolist()
        == rows
    )
