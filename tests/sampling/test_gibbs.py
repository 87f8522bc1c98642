import numpy as np
import pytest
from scipy import stats

import latgauss as lg
from reference.gibbs import sweep
from support.fit import LEVEL

Gibbs = lg.sampling.Gibbs
BASIS = np.array([[1.0, 0.9, -0.4], [0.0, 0.7, 0.8], [0.0, 0.0, 0.9]])


@pytest.mark.filterwarnings("ignore::latgauss.ConvergenceWarning")
def test_one_sweep_from_a_given_start_matches_algorithm_2():
    start, centre, chains = [3, -2, 1], np.array([0.3, 0.1, -0.6]), 4000
    method = Gibbs(chains=chains, burn_in=0, thin=1, reduce=False, start=start)
    ours = lg.sample(BASIS, 0.7, centre, chains, method=method, seed=1).coefficients
    plain = sweep(
        BASIS, 0.7, centre, np.tile(start, (chains, 1)), np.random.default_rng(1), np.arange(-9, 10)
    )
    for a, b in zip(ours.T, plain.T, strict=True):
        assert stats.ttest_ind(a, b).pvalue > LEVEL
        assert a.std() == pytest.approx(b.std(), rel=0.08)


@pytest.mark.filterwarnings("ignore::latgauss.ConvergenceWarning")
def test_reduction_speeds_up_mixing_on_a_skewed_basis():
    lattice = lg.Lattice.from_rows([[5, 2], [2, 1]])
    with_, without = (
        lg.sample(lattice, 1.5, size=4000, method=Gibbs(thin=1, reduce=r), seed=1)
        for r in (True, False)
    )
    assert with_.ess > 10 * without.ess


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sigma": 0}, "sigma"),
        ({"sigma": np.nan}, "sigma"),
        ({"center": [1, 2]}, r"center must have shape \(..., 3\)"),
        ({"sigma": None}, "give sigma, or covariance"),
        ({"sigma": 2.0**128}, "past the limit of"),
        ({"center": [0, np.inf, 0]}, r"center\[1\] is inf"),
        ({"center": [1e30, 0, 0]}, "too far out"),
        ({"covariance": np.eye(2)}, r"covariance must have shape \(3, 3\)"),
        ({"covariance": -np.eye(3)}, "positive definite"),
        ({"size": 2.5}, "size"),
        ({"threads": 0}, "threads"),
        ({"method": "gibs"}, "unknown sampler 'gibs'.*gibbs"),
        ({"method": "gibbs:thinn=2"}, "unknown gibbs option"),
        ({"method": "gibbs:thin=0"}, "thin"),
        ({"method": "gibbs:thin"}, "thin=VALUE"),
        ({"method": lg.decoding.Gibbs()}, "sampler"),
        ({"method": Gibbs(start=[0.5, 0, 0])}, "integer"),
        ({"method": Gibbs(start=[0, 0])}, "shape"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.sample(**{"lattice": BASIS, "sigma": 1, **options})
