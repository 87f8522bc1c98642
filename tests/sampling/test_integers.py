import numpy as np
import pytest
from hypothesis import given, strategies
from scipy import stats

import latgauss as lg
from support.cases import seeds
from support.fit import LEVEL, p_value

SIZE = 200_000


def fit(draws, sigma, centre, low, high):
    assert low <= draws.min() <= draws.max() <= high
    values = np.arange(low, high + 1)
    nearest = np.clip(round(centre), low, high)
    weights = np.exp(-(values - nearest) * (values + nearest - 2 * centre) / (2 * sigma**2))
    return p_value(np.bincount(draws - low, minlength=len(values)), weights / weights.sum())


@pytest.mark.parametrize("sigma", [1e-6, 0.05, 0.3, 1, 2.89, 2.9, 7, 100])
@pytest.mark.parametrize("centre", [0, 0.5, -0.27, 1e9 + 0.4])
def test_law_on_the_integers(sigma, centre):
    draws = lg.discrete_gaussian(sigma, centre, SIZE, seed=1)
    assert fit(draws, sigma, centre, int(centre) - 1000, int(centre) + 1000) > LEVEL


@pytest.mark.parametrize(("sigma", "centre"), [(1.02, 0), (1, 0.03)])
def test_the_fit_sees_a_small_bias(sigma, centre):
    assert fit(lg.discrete_gaussian(sigma, centre, SIZE, seed=1), 1, 0, -20, 20) < LEVEL


@given(seeds)
def test_law_on_a_range(seed):
    rng = np.random.default_rng(seed)
    sigma, low = 10 ** rng.uniform(-2, 4), int(rng.integers(-50, 50))
    high = low + int(10 ** rng.uniform(0, 3.3)) - 1
    centre = rng.choice([low, high]) + sigma * rng.choice([0.3, 3, 30]) * rng.standard_normal()
    draws = lg.discrete_gaussian(sigma, centre, 40_000, low=low, high=high, seed=seed)
    assert fit(draws, sigma, centre, low, high) > LEVEL


@pytest.mark.parametrize("sigma", [1e5, 1e9, 1e12])
def test_wide_laws_are_right_in_the_large_and_in_the_last_bits(sigma):
    draws = lg.discrete_gaussian(sigma, 0.3, SIZE, seed=2)
    assert stats.kstest(draws / sigma, "norm").pvalue > LEVEL
    assert stats.chisquare(np.bincount(draws % 256)).pvalue > LEVEL
    tail = lg.discrete_gaussian(sigma, 0, SIZE, low=int(5 * sigma), seed=2)
    assert stats.kstest(tail / sigma, stats.truncnorm(5, np.inf).cdf).pvalue > LEVEL


@given(strategies.floats(-1e18, 1e18), strategies.floats(1e-300, 1e-6))
def test_a_narrow_law_gives_the_nearest_allowed_integer(centre, sigma):
    assert abs(lg.discrete_gaussian(sigma, centre, seed=0).item() - centre) <= 0.5
    assert (
        abs(lg.discrete_gaussian(sigma, centre, low=-3, high=4, seed=0) - np.clip(centre, -3, 4))
        <= 0.5
    )


def test_each_entry_has_its_own_width():
    draws = lg.discrete_gaussian([0.01, 2, 1e6], [3, -1, 0], (50_000, 3), seed=3)
    assert draws.std(axis=0) == pytest.approx([0, 2, 1e6], rel=0.02)


def test_threads_do_not_change_the_draws():
    one, three = (lg.discrete_gaussian(5, 0, SIZE, seed=4, threads=t) for t in (1, 3))
    assert (one == three).all()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"sigma": 0}, "sigma"),
        ({"sigma": 2.0**128}, "limit"),
        ({"sigma": 1, "center": np.inf}, "finite"),
        ({"sigma": 1, "low": 2, "high": 1}, "high"),
        ({"sigma": [1, 2], "size": 3}, "broadcast"),
        ({"sigma": 1, "seed": -1}, "seed"),
    ],
)
def test_bad_input_is_refused(options, cause):
    with pytest.raises(lg.InputError, match=cause):
        lg.discrete_gaussian(**options)
