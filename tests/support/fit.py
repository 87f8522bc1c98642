"""The goodness-of-fit test that every sampler must pass."""

from collections import Counter

import numpy as np
from scipy import stats

# Seeds are fixed, so this is the chance that a correct change to the random streams fails a test.
LEVEL = 1e-5


def p_value(observed, probabilities):
    """Pearson's test, with the rare outcomes pooled. Mass that is not listed counts as one more."""
    total = observed.sum()
    expected = total * probabilities
    common = expected >= 10
    rest_observed, rest_expected = total - observed[common].sum(), total - expected[common].sum()
    statistic = ((observed[common] - expected[common]) ** 2 / expected[common]).sum()
    rare = 2 * stats.poisson.sf(rest_observed - 1, max(rest_expected, 1e-9))
    if rest_expected >= 10:
        statistic += (rest_observed - rest_expected) ** 2 / rest_expected
    freedom = common.sum() - (rest_expected < 10)
    return min(stats.chi2.sf(statistic, freedom) if freedom else 1.0, rare)


def fit(draws, outcomes, probabilities):
    """The p-value of rows `draws` against a law on the rows `outcomes`."""
    likely = probabilities * len(draws) >= 1
    counts = Counter(map(tuple, draws.tolist()))
    observed = np.array([counts[tuple(row)] for row in outcomes[likely].tolist()])
    return p_value(
        np.append(observed, len(draws) - observed.sum()), np.append(probabilities[likely], 0)
    )
