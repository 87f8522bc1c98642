"""The small kernels that size up arrays and searches."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from latgauss import _enumeration
from latgauss._exact import magnitude


@given(st.lists(st.floats(0.01, 100), min_size=1, max_size=40), st.floats(0.01, 100))
def test_expected_nodes_are_ball_volumes_over_determinants(norms, radius):
    expected = [
        math.pi ** (k / 2) * radius**k / math.gamma(k / 2 + 1) / math.prod(norms[-k:])
        for k in range(1, len(norms) + 1)
    ]
    logs = _enumeration.log_expected_nodes(np.array(norms), radius**2)
    assert logs == pytest.approx(np.log(expected), abs=1e-9)
    total = _enumeration.expected_nodes(np.array(norms), np.array([radius**2]))
    assert total == pytest.approx([np.minimum(expected, math.exp(200)).sum()])


@given(st.lists(st.integers(-(2**63), 2**63 - 1)) | st.lists(st.floats(allow_nan=False)))
def test_magnitude_is_exact(values):
    for step in (1, -2):
        assert magnitude(np.array(values)[::step]) == max(map(abs, values[::step]), default=0)


def test_magnitude_at_the_edges():
    assert magnitude(np.array([[3, -(2**63)], [1, 2]]).T) == 2**63
    assert magnitude(np.array([5, -(10**30)])) == 10**30
    assert math.isnan(magnitude(np.array([1.0, -math.nan, math.inf])))
