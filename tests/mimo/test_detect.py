"""What every detector must do."""

import numpy as np
import pytest
from hypothesis import given

import latgauss as lg
from support.cases import complex_normal, gray_ber, link, seeds

detect = lg.mimo.detect
every_detector = pytest.mark.parametrize(
    "method", ["auto", "zf", "lmmse", "sic", "lll-sic", "gibbs", "ep", "kbest", "ml"]
)


@every_detector
@pytest.mark.parametrize(
    ("modulation", "ebn0_db"),
    [("bpsk", 6), ("qpsk", 6), ("16qam", 9), ("64qam", 12), ("256qam", 16), ("1024qam", 20)],
)
def test_identity_channel_gives_the_closed_form(method, modulation, ebn0_db):
    case = link(20_000, 2, 2, ebn0_db, modulation, h=np.eye(2))
    expected = gray_ber(modulation, case.noise_var)
    assert case.ber(method) == pytest.approx(expected, abs=4.5 * np.sqrt(expected / case.bits.size))


@every_detector
def test_threads_do_not_change_the_result(method):
    case = link(1500, 16, 16, 12)
    assert (case.detect(method, threads=1).bits == case.detect(method, threads=3).bits).all()


@every_detector
@pytest.mark.parametrize("unit", [1e-9, 1e-6, 1e9])
def test_units_do_not_change_the_decisions(method, unit):
    case = link(200, 6, 5, 12)
    scaled = detect(case.y * unit, case.h * unit, case.noise_var * unit**2, method=method, seed=1)
    assert (scaled.bits == case.detect(method).bits).all()


@every_detector
def test_single_precision_is_kept_and_inputs_are_not_changed(method):
    case = link(200, 5, 4, 25)
    y, h = case.y.astype(np.complex64), case.h.astype(np.complex64)
    y.flags.writeable = h.flags.writeable = False
    found = detect(y, h, case.noise_var, method=method, seed=1)
    assert found.symbols.dtype == np.complex64
    assert (found.bits == case.detect(method).bits).all()
    assert found.symbols == pytest.approx(case.constellation.map(found.bits))


@every_detector
@pytest.mark.parametrize(
    ("y_lead", "h_lead"),
    [
        ((), ()),
        ((5000,), ()),
        ((3, 40), (3, 1)),
        ((3, 40), (40,)),
        ((2, 3, 5), (2, 1, 5)),
        ((2, 1100), (2, 1)),
    ],
)
def test_shared_channels_broadcast(method, y_lead, h_lead):
    rng, qam = np.random.default_rng(0), lg.mimo.Constellation("16qam")
    h, bits = complex_normal(rng, *h_lead, 6, 3), rng.integers(0, 2, (*y_lead, 3, 4))
    y = (h @ qam.map(bits)[..., None])[..., 0]
    found = detect(y, h, rng.uniform(1e-6, 1e-5, y_lead), method=method, seed=1)
    assert (found.bits == bits).all()
    assert found.certified.shape == found.stage.shape == y_lead


@pytest.mark.parametrize("method", ["lmmse", "sic:mmse=true", "lll-sic:mmse=true"])
def test_a_shared_channel_honours_each_vectors_noise(method):
    case = link(300, 4, 4, 5, h=complex_normal(np.random.default_rng(0), 4, 4))
    noise = np.repeat([0.01, 3.0, 0.3], 100)
    shared = detect(case.y, case.h, noise, method=method)
    assert (
        shared.bits == detect(case.y, np.tile(case.h, (300, 1, 1)), noise, method=method).bits
    ).all()


@every_detector
@pytest.mark.parametrize("noise_var", [0, 1e-40])
def test_no_noise_gives_the_sent_symbols(method, noise_var):
    case = link(100, 8, 8, 400, "64qam")
    case.noise_var = noise_var
    assert case.ber(method) == 0
    llr = case.detect(method, soft=True).llr
    assert np.isfinite(llr).all()
    assert ((llr > 0) == case.bits).all()


@every_detector
def test_a_singular_channel_spoils_no_other_vector(method):
    case = link(40, 4, 4, 14)
    before = case.detect(method)
    case.h[3, :, 1], case.h[5, :, 2], case.h[7] = case.h[3, :, 0], 0, 0
    after, others = case.detect(method), np.setdiff1d(np.arange(40), [3, 5, 7])
    assert (after.bits[others] == before.bits[others]).all()
    assert np.isin(after.symbols, case.constellation.points).all()
    assert np.isfinite(case.detect(method, soft=True).llr).all()


@every_detector
def test_an_empty_batch_gives_an_empty_result(method):
    assert detect(np.empty((0, 4)), np.empty((0, 4, 4)), 0.1, method=method).bits.shape == (0, 4, 4)


def spoiled(shape, index, value):
    array = np.ones(shape, complex)
    array[index] = value
    return array


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"y": np.ones(4), "H": np.ones((2, 4))}, r"\(4,\).*\(2, 4\).*transposed"),
        ({"y": np.ones((4, 1))}, "column"),
        ({"H": np.ones((4, 0))}, "at least one antenna and one stream"),
        ({"H": np.ones(4)}, r"H \(..., Nr, Nt\)"),
        ({"y": np.ones((3, 4)), "H": np.ones((2, 4, 4))}, "broadcast"),
        ({"y": spoiled((9000, 4), (8123, 2), np.nan)}, r"y\[8123, 2\] is \(nan"),
        (
            {"y": np.ones((5, 3, 4)), "H": spoiled((3, 4, 4), (2, 1, 3), np.inf)},
            r"H\[2, 1, 3\] is \(inf",
        ),
        ({"H": np.eye(4) * 1e-200}, "limits"),
        ({"noise_var": -1}, "at least 0"),
        ({"noise_var": np.nan}, "noise_var is nan"),
        ({"noise_var": [1, 2]}, r"noise_var has shape \(2,\)"),
        ({"noise_var": None}, "exactly one of noise_var and noise_cov"),
        ({"noise_var": None, "noise_cov": np.eye(3)}, r"noise_cov must have shape \(..., 4, 4\)"),
        ({"noise_var": None, "noise_cov": -np.eye(4)}, "positive definite"),
        ({"noise_var": None, "noise_cov": np.triu(np.ones((4, 4)))}, "symmetric"),
        ({"noise_var": None, "noise_cov": spoiled((4, 4), (1, 2), np.nan)}, r"noise_cov\[1, 2\]"),
        ({"prior_llr": np.zeros((4, 2))}, r"prior_llr must be real, of shape \(..., 4, 4\)"),
        ({"prior_llr": np.full((4, 4), np.inf)}, r"prior_llr\[0, 0\] is inf"),
        ({"extrinsic": True}, "soft=True"),
        ({"method": "auto:effort=0"}, "effort"),
        ({"modulation": "32qam"}, "unknown modulation"),
        ({"method": "mmse"}, "unknown detector"),
        ({"method": "gibbs:start=ml"}, "unknown start"),
        ({"method": "gibbs:sigma=0"}, "sigma"),
        ({"method": "zf", "H": np.ones((4, 6))}, "4 antennas and 6 streams"),
    ],
)
def test_bad_input_is_refused_with_the_cause(options, cause):
    with pytest.raises(lg.InputError, match=cause):
        detect(**{"y": np.ones(4), "H": np.eye(4), "noise_var": 0.1, **options})


@every_detector
@pytest.mark.parametrize("lead", [(), (60,)])
@pytest.mark.parametrize("diagonal", [False, True])
def test_coloured_noise_is_whitened(method, lead, diagonal):
    case, rng = link(60, 4, 3, 12), np.random.default_rng(1)
    root = np.tril(complex_normal(rng, *lead, 4, 4), -1) * (not diagonal) + np.diag(
        [0.1, 1, 3, 0.5]
    )
    y, h = (root @ case.y[..., None])[..., 0], root @ case.h
    found = detect(y, h, noise_cov=case.noise_var * root @ root.mT.conj(), method=method, seed=1)
    assert (found.bits == case.detect(method).bits).all()


@every_detector
@given(seeds)
def test_any_finite_input_gives_a_finite_answer(method, seed):
    rng = np.random.default_rng(seed)
    transmit, modulation = rng.integers(1, 5), rng.choice(["bpsk", "qpsk", "16qam", "1024qam"])
    h = complex_normal(rng, 6, transmit + 1, transmit) * 10.0 ** rng.uniform(
        -14, 0, (6, 1, transmit)
    )
    h[0], h[1, :, -1] = 0, h[1, :, 0]
    y = complex_normal(rng, 6, transmit + 1) * 10.0 ** rng.uniform(-20, 10, (6, 1))
    priors = rng.normal(0, 100, (transmit, lg.mimo.Constellation(modulation).bits_per_symbol))
    found = detect(
        y,
        h,
        10.0 ** rng.uniform(-45, 30, 6),
        modulation,
        method=method.replace("ml", "ml:budget=9999"),
        soft=True,
        prior_llr=priors if seed % 2 else None,
        seed=1,
    )
    assert np.isfinite(found.llr).all()
