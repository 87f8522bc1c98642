import numpy as np
import pytest

import latgauss as lg
from reference import brute_force
from reference.lll import lll, nearest_plane
from support.cases import link

Gibbs = lg.mimo.Gibbs


def real_model(case, i):
    """The basis and target for which 16-QAM is the box {0, 1, 2, 3}^n."""
    h = case.h[i]
    basis = (np.kron(h.real, np.eye(2)) + np.kron(h.imag, [[0, -1], [1, 0]])) * 2 / np.sqrt(10)
    return basis, case.y[i].view(float) + 1.5 * basis.sum(axis=1)


def as_symbols(levels):
    return ((2 * np.array(levels) - 3) / np.sqrt(10)).view(complex)


@pytest.mark.parametrize(("receive", "transmit"), [(1, 1), (5, 3), (7, 7), (20, 17)])
@pytest.mark.parametrize("method", ["zf", "lmmse"])
def test_linear_detectors_match_their_formulas(method, receive, transmit):
    case = link(100, receive, transmit, 8)
    adjoint, ridge = case.h.mT.conj(), case.noise_var * (method == "lmmse")
    filters = np.linalg.solve(adjoint @ case.h + ridge * np.eye(transmit), adjoint)
    estimate = (filters @ case.y[..., None])[..., 0] / np.einsum("bij,bji->bi", filters, case.h)
    assert (case.detect(method).bits == case.constellation.demap(estimate)).all()


def test_sic_matches_the_plain_version():
    case = link(100, 6, 5, 8)
    plain = [
        nearest_plane(*real_model(case, i), lambda x: np.clip(np.rint(x), 0, 3)) for i in range(100)
    ]
    assert case.detect("sic").symbols == pytest.approx(as_symbols(plain))


def test_lll_sic_errs_as_often_as_the_plain_version():
    case, plain = link(500, 3, 3, 9), []
    for i in range(500):
        basis, target = real_model(case, i)
        reduced, transform = lll(basis)
        plain.append(np.clip(transform @ nearest_plane(reduced, target), 0, 3))
    same = np.isclose(case.detect("lll-sic").symbols, as_symbols(plain)).all(axis=1)
    assert same.mean() > 0.9


@pytest.mark.parametrize("start", ["zf", "sic", "lll-sic", "mmse-lll-sic"])
def test_the_chain_starts_where_it_should_and_only_improves(start):
    case = link(300, 6, 6, 11)
    first = case.detect(start.replace("mmse-lll-sic", "lll-sic:mmse=true")).symbols
    assert (case.detect(Gibbs(start=start, sweeps=0)).symbols == first).all()
    before, after = (
        case.squared_distances(first),
        case.squared_distances(case.detect(Gibbs(start=start)).symbols),
    )
    assert (after <= before + 1e-9).all()
    assert (after < before - 1e-9).mean() > 0.03


def test_the_callers_start_is_used():
    case = link(200, 8, 8, 10)
    assert case.ber(Gibbs(start=case.symbols, sweeps=0)) == 0


@pytest.mark.parametrize("start", ["zf", "sic", "lll-sic", "mmse-lll-sic"])
@pytest.mark.parametrize("receive", [3, 5])
def test_what_alpha_1_lets_through_is_maximum_likelihood(start, receive):
    case = link(400, receive, 3, 11)
    case.h[::7, :, 1] = case.h[::7, :, 0] + 1e-3 * case.h[::7, :, 1]
    found, least = (
        case.detect(Gibbs(start=start)),
        brute_force.mimo_distances(case.y, case.h, case.constellation)[1].min(axis=1),
    )
    assert 0.05 < found.skipped.mean() < 0.95
    assert (found.certified == found.skipped).all()
    assert case.squared_distances(found.symbols)[found.skipped] == pytest.approx(
        least[found.skipped]
    )
    loose = case.detect(Gibbs(start=start, alpha=3))
    assert loose.skipped.sum() > found.skipped.sum()
    assert (loose.certified == found.certified).all()


def test_a_long_warm_chain_reaches_maximum_likelihood():
    case = link(200, 3, 3, 8, "qpsk")
    least = brute_force.mimo_distances(case.y, case.h, case.constellation)[1].min(axis=1)
    found = case.detect(Gibbs(start="zf", sigma=1.5, sweeps=1500))
    assert case.squared_distances(found.symbols) == pytest.approx(least)


def test_the_floor_prevents_stalling():
    case = link(2000, 4, 4, 20)
    ber = {
        rule: case.ber(Gibbs(start="zf", sigma=rule)) for rule in ("noise", "statistic", "hassibi")
    }
    assert ber["hassibi"] < ber["statistic"] < ber["noise"]
    assert case.ber(Gibbs(start="zf", sigma="statistic", floor=0)) == ber["noise"]
