import numpy as np
import pytest

import latgauss as lg

NAMES = ["bpsk", "qpsk", "16qam", "64qam", "256qam", "1024qam"]


@pytest.mark.parametrize("name", NAMES)
def test_unit_energy_and_nearest_point_demapping(name):
    constellation, rng = lg.mimo.Constellation(name), np.random.default_rng(0)
    assert np.mean(abs(constellation.points) ** 2) == pytest.approx(1)
    noisy = rng.standard_normal((50, 4)) + 1j * rng.standard_normal((50, 4))
    nearest = constellation.points[abs(noisy[..., None] - constellation.points).argmin(axis=-1)]
    assert (constellation.map(constellation.demap(noisy)) == nearest).all()


def test_labels_follow_ts_38_211():
    bits = np.random.default_rng(0).integers(0, 2, (300, 6))
    s = (1 - 2 * bits).T
    expected = (s[0] * (4 - s[2] * (2 - s[4])) + 1j * s[1] * (4 - s[3] * (2 - s[5]))) / np.sqrt(42)
    assert lg.mimo.Constellation("64qam").map(bits) == pytest.approx(expected)


@pytest.mark.parametrize("name", NAMES)
def test_points_are_sionnas(name):
    mapping = pytest.importorskip("sionna.phy.mapping")
    ours = lg.mimo.Constellation(name)
    theirs = mapping.pam(1) if name == "bpsk" else mapping.qam(ours.bits_per_symbol)
    assert ours.points == pytest.approx(np.asarray(theirs), abs=1e-6)


def test_bad_input_is_refused():
    with pytest.raises(lg.InputError, match="unknown modulation '8psk'"):
        lg.mimo.Constellation("8psk")
    with pytest.raises(lg.InputError, match=r"bits\[1\] is 2"):
        lg.mimo.Constellation("qpsk").map([0, 2])
    with pytest.raises(lg.InputError, match="shape"):
        lg.mimo.Constellation("qpsk").map([0, 1, 1])
