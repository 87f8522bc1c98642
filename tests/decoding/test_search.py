"""Certified decoding."""

import time
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings, strategies

import latgauss as lg
from latgauss.decoding import _incumbents, _search, _strengthen, _subtrees
from latgauss.files.read import read
from reference import brute_force
from support.cases import e8, leech, public_data, seeds, skewed, unimodular


def fplll_file(name):
    return read(str(public_data(f"fplll/{name}"))).array


def squared(vector):
    return sum(int(entry) ** 2 for entry in vector)


def small_lattice(rng, n, extra):
    """Real, or integer with many ties."""
    if rng.random() < 0.5:
        return skewed(rng, rng.standard_normal((n + extra, n)), 6), rng.normal(0, 20, n + extra)
    basis = np.vstack(
        [
            np.triu(rng.integers(-1, 2, (n, n)), 1) + np.diag(rng.integers(1, 4, n)),
            np.zeros((extra, n), int),
        ]
    )
    return skewed(rng, basis, 6), rng.integers(-40, 40, n + extra) / 2


@settings(max_examples=150)
@given(seeds, strategies.integers(1, 5), strategies.integers(0, 2))
def test_closest_and_shortest_match_brute_force(seed, n, extra):
    basis, target = small_lattice(np.random.default_rng(seed), n, extra)
    for method in ("auto", "exact"):
        found = lg.closest_vector(basis, target, method=method)
        assert found.certified is True
        assert found.distance == pytest.approx(brute_force.closest(basis, target)[1][0])
        assert found.point == pytest.approx(basis @ found.coefficients, abs=1e-7)
    short = lg.shortest_vector(basis)
    assert short.certified
    assert short.distance == pytest.approx(
        brute_force.closest(basis, 0 * target, short.distance)[1][1]
    )


@given(seeds, strategies.integers(1, 4), strategies.integers(1, 40))
def test_the_k_best_match_brute_force(seed, n, k):
    basis, target = small_lattice(np.random.default_rng(seed), n, 0)
    found = lg.closest_vectors(basis, target, k)
    assert found.certified is True
    assert len(np.unique(found.coefficients, axis=0)) == k
    assert found.distance == pytest.approx(
        brute_force.closest(basis, target, found.distance[-1])[1][:k]
    )


@pytest.mark.parametrize("n", [8, 16, 24, 30])
def test_agreement_with_fpylll(n):
    fpylll, rng = pytest.importorskip("fpylll"), np.random.default_rng(n)
    basis = np.rint(rng.standard_normal((n, n)) * 2**16).astype(int)
    targets = np.rint(rng.random((12, n)) @ basis.T).astype(int)
    matrix = fpylll.LLL.reduction(fpylll.IntegerMatrix.from_matrix(basis.T.tolist()))
    found = lg.closest_vector(basis, targets)
    assert found.certified.all()
    assert found.point.tolist() == [
        list(fpylll.CVP.closest_vector(matrix, t)) for t in targets.tolist()
    ]
    gso = fpylll.GSO.Mat(matrix)
    gso.update_gso()
    shortest = fpylll.Enumeration(gso).enumerate(0, n, 1.01 * gso.get_r(0, 0), 0)[0][0]
    assert squared(lg.shortest_vector(basis).point) == pytest.approx(shortest)


def hard_lattice(n, seed=0):
    """Random in the sense of Goldstein and Mayer, so that it has no unusually short vectors."""
    basis = np.eye(n, dtype=int)
    basis[0] = np.random.default_rng(seed).integers(0, 2**40, n)
    basis[0, 0] = 2**40 + 15
    return basis


@pytest.mark.parametrize("strengthened", [False, True])
def test_bkz_pruned_passes_and_subtrees_change_no_answer(monkeypatch, strengthened):
    basis, targets = hard_lattice(26), np.random.default_rng(1).normal(0, 1e3, (3, 26))

    def solve(threads):
        return (
            lg.closest_vector(basis, targets, threads=threads),
            lg.closest_vectors(basis, targets, 30, threads=threads),
            lg.shortest_vector(basis, threads=threads),
        )

    plain = solve(1)
    for module, name, value in [
        (_search, "SMALL_PROOF", 1),
        (_incumbents, "SMALL_PROOF", 1),
        (_incumbents, "_GLANCE", 1),
        (_incumbents, "_PREPARATION", 0.9),
        (_subtrees, "_NODES_A_PART", 3000),
        (_strengthen, "NODE_SECONDS", 1.0 if strengthened else 0.0),
    ]:
        monkeypatch.setattr(module, name, value)
    for expected, one, three in zip(plain, solve(1), solve(3), strict=True):
        assert np.all(one.certified)
        assert one.distance == pytest.approx(expected.distance)
        assert (one.point == three.point).all()


@pytest.mark.parametrize(
    ("rows", "target", "point", "distance"),
    [
        ([[1, 0], [0.5, 0.866]], [0.6, 0.8], [0.5, 0.866], np.hypot(0.1, 0.066)),
        ([[1, 0], [0, 1]], [0.4, 0.6], [0, 1], np.hypot(0.4, 0.4)),
        ([[2, 0], [0, 2]], [4, 6], [4, 6], 0),
        ([[5, 2], [2, 1]], [0.2, 0.9], [0, 1], np.hypot(0.2, 0.1)),
        ([[2, 0], [0, 2], [1, 1]], [3.2, 0.7], [3, 1], np.hypot(0.2, 0.3)),
        ([[1, 1, 1, -1]], [1, 1, 1, -1], [1, 1, 1, -1], 0),
        ([[1, 0, 0]], [2.2, 3, 4], [2, 0, 0], np.sqrt(25.04)),
    ],
)
def test_cases_that_trip_other_tools(rows, target, point, distance):
    lattice = lg.Lattice.from_rows(rows)
    found = lg.closest_vector(lattice, target)
    assert found.point.tolist() == point == (found.coefficients @ np.array(rows)).tolist()
    assert (found.point.dtype == np.int64) == lattice.is_integer
    assert found.distance == pytest.approx(distance)
    assert found.certified


def test_dependent_generators():
    lattice = lg.Lattice.from_rows([[2, 0], [0, 2], [1, 1]])
    reduced = lg.lll(lattice)
    assert (lattice.rank, lattice.volume) == (2, pytest.approx(2))
    assert (lattice.basis @ reduced.transform == reduced.basis).all()
    with pytest.raises(lg.InputError, match="dependent"):
        lg.Lattice.from_rows([[1, 0], [1.41421356, 0], [0, 1]])


@pytest.mark.parametrize("n", [16, 200])
def test_ties_are_settled_at_once(n):
    found = lg.closest_vector(np.eye(n, dtype=int), np.full(n, 0.5), time_limit=None)
    assert (found.distance, found.certified) == (pytest.approx(np.sqrt(n) / 2), True)


@pytest.mark.parametrize("n", [24, 64])
def test_the_checkerboard_lattice_matches_its_known_decoder(n):
    basis, rng = np.eye(n, dtype=int) - np.eye(n, k=1, dtype=int), np.random.default_rng(n)
    basis[1, 0] = 1
    targets = np.vstack(
        [np.full(n, 0.5), rng.integers(0, 4, (4, n)) / 2, rng.uniform(-3, 3, (8, n))]
    )
    errors, odd = abs(targets - np.rint(targets)), np.rint(targets).sum(axis=1) % 2
    found = lg.closest_vector(basis, targets, time_limit=60)
    assert found.certified.all()
    assert found.distance**2 == pytest.approx(
        (errors**2).sum(axis=1) + odd * (1 - 2 * errors.max(axis=1))
    )


def test_tied_lists_are_settled_at_once():
    found = lg.closest_vectors(np.eye(60), np.full(60, 0.5), 3, time_limit=60)
    assert (found.distance**2, found.certified) == (pytest.approx(15), True)


def test_a_far_target_on_a_real_lattice_keeps_its_precision():
    rng = np.random.default_rng(0)
    basis, target = rng.standard_normal((4, 4)), rng.normal(0, 1e12, 4)
    found, exact = lg.closest_vector(basis, target), np.vectorize(Fraction)
    residual = (exact(target) - exact(basis) @ found.coefficients.astype(object)).astype(float)
    assert found.distance == pytest.approx(np.linalg.norm(residual), rel=1e-10)
    assert found.distance == pytest.approx(brute_force.closest(basis, residual)[1][0], rel=1e-10)


def test_deep_holes_of_a_sum_of_e8():
    basis = skewed(np.random.default_rng(0), np.kron(np.eye(5), e8()), 30)
    found = lg.closest_vector(basis, np.tile(np.eye(8)[0], 5), time_limit=None)
    assert (found.distance, found.certified) == (pytest.approx(np.sqrt(5)), True)


@given(seeds, strategies.sampled_from([40, 60, 100, 1500]))
def test_long_integers_give_exact_points(seed, bits):
    rng = np.random.default_rng(seed)
    core = np.triu(rng.integers(-9, 9, (4, 4)), 1) + np.diag(rng.integers(8, 20, 4))
    basis, scale = core.astype(object) @ unimodular(rng, 4, 80), int(rng.choice([0, bits]))
    offset, shift = (
        rng.integers(-30, 30, 4),
        basis @ np.array([3**bits, -1, 2**bits + 1, 7], object),
    )
    found = lg.closest_vector(basis << scale, (shift + offset) << scale)
    assert found.certified
    assert ((basis << scale) @ found.coefficients.astype(object) == found.point).all()
    error = (found.point.astype(object) >> scale) - shift - offset
    assert squared(error) == round(brute_force.closest(core, offset)[1][0] ** 2)


def test_short_vectors_are_settled_beside_a_huge_one():
    core, target = hard_lattice(12), np.random.default_rng(0).integers(-999, 999, (20, 12))
    basis = np.zeros((13, 13), object)
    basis[:12, :12], basis[:, 12] = core, [1] * 12 + [2**100]
    found = lg.closest_vector(basis, np.column_stack([target.astype(object), [2**98] * 20]))
    assert [squared(row) for row in found.point[:, :12] - target] == pytest.approx(
        lg.closest_vector(core, target).distance ** 2
    )


@pytest.mark.parametrize(
    "method", ["auto", "exact", "klein:samples=1000000000", "gibbs:sweeps=1000000000"]
)
def test_a_hard_problem_ends_in_time_without_a_false_certificate(method):
    rng = np.random.default_rng(0)
    basis, target = rng.standard_normal((100, 100)), rng.normal(0, 100, 100)
    began = time.monotonic()
    found = lg.closest_vector(basis, target, method=method, time_limit=0.3, seed=1)
    assert time.monotonic() - began < 10
    assert not found.certified
    assert found.distance <= lg.closest_vector(basis, target, method="babai").distance


@pytest.mark.parametrize("time_limit", [0, 0.05])
def test_lists_and_short_vectors_out_of_time_are_valid_and_uncertified(time_limit):
    basis = hard_lattice(90)
    listed = lg.closest_vectors(basis, np.full(90, 0.3), 7, time_limit=time_limit)
    assert len(np.unique(listed.point, axis=0)) == 7
    assert (np.diff(listed.distance) >= -1e-9).all()
    assert not listed.certified
    assert lg.shortest_vector(basis, time_limit=time_limit).point.any()


def test_klein_decoding_beats_babai():
    rng = np.random.default_rng(0)
    basis, targets = rng.standard_normal((16, 16)), rng.normal(0, 30, (40, 16))
    babai, klein, best = (
        lg.closest_vector(basis, targets, method=m, seed=1).distance
        for m in ("babai", "klein", "exact")
    )
    assert np.isclose(klein, best).mean() > 0.9 > np.isclose(babai, best).mean()


def test_the_leech_lattice_has_196560_minimal_vectors():
    found = lg.closest_vectors(leech(), np.zeros(24, int), 196_562, time_limit=None)
    assert found.certified
    assert np.unique((found.point**2).sum(axis=1), return_counts=True)[1].tolist() == [
        1,
        196_560,
        1,
    ]


@pytest.mark.parametrize(("number", "distance"), [("", 8590), ("2", 0), ("4", 31880)])
def test_fplll_closest_vectors(number, distance):
    lattice, target = (
        lg.Lattice.from_rows(fplll_file(f"example_cvp_in_lattice{number}")),
        fplll_file(f"example_cvp_in_target{number}"),
    )
    found = lg.closest_vector(lattice, target)
    assert found.certified
    assert squared(found.point - target) == distance
    assert (found.point == fplll_file(f"example_cvp_out{number}")).all()


@pytest.mark.parametrize(
    ("name", "norm"), [("example_svp_in", 1815102), ("example_list_cvp_in_lattice", 32)]
)
def test_fplll_shortest_vectors(name, norm):
    found = lg.shortest_vector(lg.Lattice.from_rows(fplll_file(name)))
    assert (squared(found.point), found.certified) == (norm, True)


@pytest.mark.parametrize("name", ["dim55_in", "example_in"])
def test_fplll_long_entries_are_reduced_exactly(name):
    lattice = lg.Lattice.from_rows(fplll_file(name))
    reduced = lg.lll(lattice)
    assert reduced.is_reduced()
    assert (lattice.basis @ reduced.transform.astype(object) == reduced.basis).all()
    assert reduced.log_volume == pytest.approx(lattice.log_volume)
    if name == "example_in":
        published = lg.Lattice.from_rows(fplll_file("example_out"))
        assert not lg.closest_vector(published, reduced.basis.T).distance.any()
        assert not lg.closest_vector(lattice, published.basis.T).distance.any()


@pytest.mark.parametrize(
    "basis", [hard_lattice(30), hard_lattice(14) * 0.37, hard_lattice(14).astype(object) << 80]
)
@pytest.mark.parametrize("block_size", [2, 12, 99])
def test_bkz_puts_the_shortest_vector_first_in_each_block(basis, block_size):
    reduced = lg.bkz(basis, block_size)
    assert reduced.is_reduced()
    assert reduced.log_volume == pytest.approx(lg.Lattice(basis).log_volume)
    exact = basis.astype(object) @ reduced.transform.astype(object)
    assert exact.astype(float) == pytest.approx(reduced.basis.astype(float), abs=0.1)
    r = np.linalg.qr(reduced.basis.astype(float), mode="r")
    for k in range(len(r)):
        block = r[k : k + block_size, k : k + block_size]
        assert lg.shortest_vector(block).distance ** 2 >= 0.99 * r[k, k] ** 2 * (1 - 1e-7)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"time_limit": -1}, "time_limit"),
        ({"target": [1, np.nan]}, r"target\[1\]"),
        ({"target": [1, 2, 3]}, "shape"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.closest_vector(**{"lattice": np.eye(2), "target": [0, 0], **options})
