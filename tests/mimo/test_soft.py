import numpy as np
import pytest
from scipy.special import expit, logsumexp

from reference import brute_force
from support.cases import link

ALL = ["auto", "zf", "lmmse", "sic", "lll-sic", "gibbs", "ep", "kbest", "ml"]


def log_posterior(case, priors):
    symbols, distances = brute_force.mimo_distances(case.y, case.h, case.constellation)
    labels = case.constellation.demap(symbols)
    return labels, np.einsum("bij,sij->bs", priors, labels) - distances / case.noise_var


def exact_llrs(case, priors):
    labels, logs = log_posterior(case, priors)
    one, zero = (logsumexp(logs[:, :, None, None], b=labels == bit, axis=1) for bit in (1, 0))
    return one - zero


def honest_priors(case, strength):
    noise = np.random.default_rng(5).normal(0, np.sqrt(2 * strength), case.bits.shape)
    return strength * (2 * case.bits - 1) + noise


def information(llr, bits):
    return 1 - np.mean(np.logaddexp(0, (1 - 2 * bits) * llr)) / np.log(2)


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize("modulation", ["bpsk", "qpsk", "64qam"])
@pytest.mark.parametrize("strength", [0, 2])
def test_one_stream_gets_exact_llrs(method, modulation, strength):
    case = link(200, 1, 1, 2, modulation, h=np.full((1, 1), 0.8 - 0.3j))
    priors = honest_priors(case, strength)
    found = case.detect(method, soft=True, prior_llr=priors if strength else None)
    assert found.llr == pytest.approx(exact_llrs(case, priors), abs=2e-3, rel=1e-3)


@pytest.mark.parametrize("method", ["auto", "ml"])
@pytest.mark.parametrize("strength", [0, 1.5])
@pytest.mark.parametrize(("receive", "ebn0_db"), [(3, 2), (3, 10), (2, 14)])
def test_small_systems_get_nearly_exact_posteriors(method, strength, receive, ebn0_db):
    case = link(150, receive, 3, ebn0_db)
    priors = honest_priors(case, strength)
    llr = case.detect(method, soft=True, prior_llr=priors if strength else None).llr
    assert abs(expit(llr) - expit(exact_llrs(case, priors))).mean() < 0.004


@pytest.mark.parametrize("method", ALL)
@pytest.mark.parametrize("ebn0_db", [6, 11])
def test_llrs_are_calibrated(method, ebn0_db):
    case = link(1500, 8, 8, ebn0_db)
    found = case.detect(method, soft=True)
    wrong = (found.llr > 0) != case.bits
    assert wrong.mean() == pytest.approx(expit(-abs(found.llr)).mean(), rel=0.25)
    best = max(information(scale * found.llr, case.bits) for scale in (0.5, 0.7, 1.4))
    assert information(found.llr, case.bits) > best - 0.005
    assert method == "ml" or ((found.llr > 0) == found.bits).all()


@pytest.mark.parametrize("method", ["auto", "lmmse", "ep", "kbest"])
def test_extrinsic_output_leaves_out_the_prior_and_gains_from_the_others(method):
    case = link(400, 8, 8, 6)
    priors = honest_priors(case, 4)
    priors[:, 0, 0] = 500.0 * (2 * case.bits[:, 0, 0] - 1)
    extrinsic = case.detect(method, soft=True, prior_llr=priors, extrinsic=True).llr
    assert extrinsic + priors == pytest.approx(case.detect(method, soft=True, prior_llr=priors).llr)
    assert (
        information(extrinsic, case.bits)
        > information(case.detect(method, soft=True).llr, case.bits) + 0.1
    )
    assert information(extrinsic[:, 0, 0], case.bits[:, 0, 0]) < 0.99


def test_ml_with_priors_finds_the_most_probable_vector_and_certifies_nothing():
    case = link(150, 3, 3, 4)
    priors = honest_priors(case, 1)
    labels, logs = log_posterior(case, priors)
    found = case.detect("ml", prior_llr=priors)
    assert (found.bits == labels[logs.argmax(axis=1)]).all()
    assert not found.certified.any()
    assert found.llr is None
