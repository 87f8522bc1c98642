"""`auto`, `ep`, `kbest` and `ml`."""

import time

import numpy as np
import pytest
from hypothesis import given, settings

import latgauss as lg
from reference import brute_force
from support.cases import complex_normal, link, public_data, seeds, with_condition

Stage = lg.mimo.Stage


def small_case(seed):
    """Any shape and noise, with channels from regular to singular."""
    rng = np.random.default_rng(seed)
    modulation, most = [("bpsk", 9), ("qpsk", 5), ("16qam", 3), ("64qam", 2), ("1024qam", 1)][
        seed % 5
    ]
    transmit, receive = rng.integers(1, most + 1), rng.integers(1, most + 3)
    h = complex_normal(rng, 24, receive, transmit)
    h[:12, :, -1] = h[:12, :, 0] + 10.0 ** rng.uniform(-17, 0, (12, 1)) * h[:12, :, -1]
    h[12, :, 0] = 0
    case = link(24, receive, transmit, rng.uniform(-5, 50), modulation, seed, h)
    case.noise_var *= rng.choice([0, 0.1, 1, 1, 1, 10])
    if seed % 3 == 0:
        case.y, case.h = case.y.astype(np.complex64), case.h.astype(np.complex64)
    return case


def search_failures(case, found):
    """Wrong vectors that are farther from y than the sent one, and all the wrong ones."""
    wrong = (found.bits != case.bits).any(axis=(1, 2))
    farther = case.squared_distances(found.symbols) > case.squared_distances(case.symbols)
    return (wrong & farther).sum(), wrong.sum()


@settings(max_examples=300)
@given(seeds)
def test_ml_is_brute_force_and_nothing_certified_is_beaten(seed):
    case = small_case(seed)
    least = brute_force.mimo_distances(case.y, case.h, case.constellation)[1].min(axis=1)
    for method in ("ml", "auto", "gibbs:start=mmse-lll-sic"):
        found = case.detect(method)
        reached = case.squared_distances(case.constellation.map(found.bits))
        assert reached[found.certified] == pytest.approx(
            least[found.certified], rel=1e-9, abs=1e-11
        )
        assert method != "ml" or found.certified.all()


@given(seeds)
def test_the_sphere_decoder_repairs_a_bad_start(seed):
    case = small_case(seed)
    with pytest.MonkeyPatch.context() as patch:
        bad = lambda _, block: lg.mimo._detector.Decision(  # noqa: E731
            np.zeros((block.count, block.size), np.uint8), np.zeros(block.count, bool)
        )
        patch.setattr(lg.mimo.Auto, "_detect", bad)
        reached = case.squared_distances(case.constellation.map(case.detect("ml").bits))
    least = brute_force.mimo_distances(case.y, case.h, case.constellation)[1].min(axis=1)
    assert reached == pytest.approx(least, rel=1e-9, abs=1e-11)


def test_an_exhausted_budget_is_not_certified():
    case = link(50, 12, 12, 8)
    found = case.detect("ml:budget=50")
    assert (found.stage == Stage.BUDGET).any()
    assert not found.certified[found.stage == Stage.BUDGET].any()
    assert (found.bits == case.detect("auto").bits).mean() > 0.98


def test_kbest_with_room_for_every_path_is_exact_and_grows_with_k():
    case = link(200, 3, 3, 3, "qpsk")
    assert (case.detect("kbest:k=64").bits == case.detect("ml").bits).all()
    case = link(2000, 8, 8, 12)
    assert case.ber("kbest:k=1") > 2 * case.ber("kbest:k=4") > 2 * case.ber("kbest:k=64")


def test_ep_starts_as_lmmse_and_improves_on_it():
    case = link(1000, 16, 16, 13)
    assert case.ber("ep:iterations=0") == case.ber("lmmse") > 5 * case.ber("ep")


@pytest.mark.parametrize(
    ("count", "receive", "transmit", "ebn0_db", "modulation"),
    [
        (4000, 2, 2, 12, "16qam"),
        (4000, 16, 16, 12, "16qam"),
        (1000, 32, 32, 11, "16qam"),
        (1000, 8, 8, 16, "64qam"),
        (500, 40, 10, 12, "256qam"),
        (500, 5, 5, 24, "1024qam"),
        (500, 17, 17, 4, "bpsk"),
        (2000, 4, 6, 11, "qpsk"),
    ],
)
def test_auto_is_near_the_maximum_likelihood_bound(count, receive, transmit, ebn0_db, modulation):
    case = link(count, receive, transmit, ebn0_db, modulation)
    failures, errors = search_failures(case, case.detect("auto"))
    assert errors > 50
    assert failures <= 0.08 * errors


def test_auto_on_ill_conditioned_channels():
    root = np.linalg.cholesky(0.99 ** abs(np.subtract.outer(range(16), range(16))))
    case = link(
        300, 16, 16, 40, h=root @ complex_normal(np.random.default_rng(9), 300, 16, 16) @ root.T
    )
    found = case.detect("auto")
    failures, errors = search_failures(case, found)
    assert failures <= 0.15 * errors
    assert (found.stage == Stage.REDUCED).any()


def test_auto_on_measured_channels():
    h = np.load(public_data("channels/intel5300_3x3.npy")).reshape(-1, 3, 3)
    case = link(300, 3, 3, 10, h=h / np.sqrt(np.mean(abs(h) ** 2)))
    assert (case.detect("auto").bits == case.detect("ml").bits).all(axis=(1, 2)).mean() > 0.98


def test_auto_at_128_streams():
    assert link(8, 128, 128, 15).ber("auto") == 0


def test_work_follows_difficulty_and_effort():
    easy, hard = link(500, 16, 16, 40), link(500, 16, 16, 11)
    assert easy.detect("auto").certified.mean() > 0.9
    assert easy.detect("auto").skipped.mean() > 0.95
    assert (
        0.1
        < hard.detect("auto:effort=8").skipped.mean() + 0.1
        < hard.detect("auto").skipped.mean()
        < 0.7
    )


@pytest.mark.parametrize("method", ["auto", "ml", "kbest", "ep", "lmmse"])
def test_single_precision_at_high_snr_is_as_good_as_double(method):
    case = link(200, 8, 8, 123, h=with_condition(np.random.default_rng(1), 200, 8, 1e5))
    assert case.noise_var == pytest.approx(1e-12, rel=0.01)
    double = case.ber(method)
    case.y, case.h = case.y.astype(np.complex64), case.h.astype(np.complex64)
    assert case.ber(method) <= double + 1e-3
    assert method == "lmmse" or double == 0
    assert np.isfinite(case.detect(method, soft=True).llr).all()


def test_a_wrong_channel_estimate_costs_bounded_time_and_no_rise_in_ber():
    rates, began = [], time.process_time()
    for ebn0_db in (15, 25, 40, 100):
        case = link(600, 12, 12, ebn0_db)
        case.h = case.h + 0.12 * complex_normal(np.random.default_rng(1), 600, 12, 12)
        rates.append(case.ber("auto"))
    assert max(rates[1:]) < rates[0]
    assert rates[-1] <= 1.2 * rates[1] + 1e-3
    assert time.process_time() - began < 120


def test_more_streams_than_antennas():
    case = link(200, 4, 6, 25, "qpsk")
    assert case.ber("auto") == case.ber("ml") == 0
