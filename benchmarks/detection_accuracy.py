"""How close `auto` comes to maximum likelihood, and how good its LLRs are."""

import itertools
from collections.abc import Callable
from pathlib import Path

import numpy as np
import sionna.phy
import sionna_peer
from inputs import Link, complex_normal, link
from measure import race, report
from scipy.special import logsumexp
from sionna.phy.channel import cir_to_ofdm_channel, subcarrier_frequencies
from sionna.phy.channel.tr38901 import CDL, AntennaArray
from sionna.phy.mimo import EPDetector

import latgauss as lg

ROOT = Path(__file__).resolve().parents[1]


def _errors(case: Link) -> tuple[int, int]:
    """Vector errors, and those of them that are no farther from y than the sent vector."""
    bits, constellation = (
        case.detect("auto", threads=2).bits,
        lg.mimo.Constellation(case.modulation),
    )
    wrong = (bits != case.bits).any(axis=(1, 2))
    found, sent = (
        np.linalg.norm(
            case.y[wrong] - (case.h[wrong] @ constellation.map(b[wrong])[..., None])[..., 0], axis=1
        )
        for b in (bits, case.bits)
    )
    return wrong.sum(), (found <= sent).sum()


def _against_bound(
    label: str, draw: Callable[[int], Link], most: float | None = None, enough: int = 300
) -> None:
    errors = bound = vectors = 0
    for seed in range(1, 100):
        if errors >= enough:
            break
        case = draw(seed)
        errors, bound, vectors = np.add((errors, bound, vectors), (*_errors(case), len(case.y)))
    report(label, errors / max(bound, 1), f"{errors} errors in {vectors} vectors", most=most)


def accuracy() -> None:
    """vector errors of `auto` over the maximum-likelihood bound (i.i.d. Rayleigh)"""
    for n, target in ((16, 1.1), (24, 1.2), (32, 1.25), (64, 1.5)):
        _against_bound(
            f"{n}x{n} 16qam, 12 dB", lambda seed, n=n: link(4000, n, n, 12, seed=seed), target, 1000
        )
    for receive, transmit, name, ebn0 in (
        (8, 8, "64qam", 18),
        (32, 32, "qpsk", 8),
        (64, 16, "256qam", 14),
    ):
        setting = (4000, receive, transmit, ebn0, name)
        _against_bound(
            f"{receive}x{transmit} {name}, {ebn0} dB", lambda seed, s=setting: link(*s, seed)
        )
    for n, count in ((16, 200_000), (32, 40_000), (64, 10_000)):
        errors = sum(
            _errors(link(count, n, n, ebn0, seed=ebn0))[0] for ebn0 in (20, 25, 30, 35, 40)
        )
        report(f"{n}x{n}: errors from 20 to 40 dB", errors, f"in {5 * count} vectors", most=0)


def _on_channels(label: str, h: np.ndarray, points: tuple[int, ...]) -> None:
    h = h / np.sqrt(np.mean(abs(h) ** 2))
    for ebn0 in points:

        def draw(seed: int, ebn0: int = ebn0) -> Link:
            chosen = h[np.random.default_rng(-seed % 2**32).integers(len(h), size=2000)]
            return link(2000, *h.shape[1:], ebn0, seed=seed, h=chosen)

        _against_bound(f"{label}, {ebn0} dB", draw, 1.25, 150)


def _clustered_delay_line(drops: int) -> np.ndarray:
    """Downlink channels between two rows of 16 antennas, half a wavelength apart."""
    sionna.phy.config.seed = 1
    array = AntennaArray(1, 16, "single", "V", "omni", 3.5e9)
    paths = CDL("D", 300e-9, 3.5e9, array, array, "downlink")(drops, 1, 1.0)
    response = cir_to_ofdm_channel(subcarrier_frequencies(8, 2e6), *paths, normalize=True)
    return response[:, 0, :, 0, :, 0].permute(0, 3, 1, 2).reshape(-1, 16, 16).numpy()


def conditioning() -> None:
    """the same for 16-QAM on ill-conditioned (16x16) and measured channels"""
    rng = np.random.default_rng(0)
    for rho, points in ((0.95, (28, 30)), (0.99, (40, 43)), (0.9993, (63, 65))):
        root = np.linalg.cholesky(rho ** abs(np.subtract.outer(range(16), range(16))))
        h = root @ complex_normal(rng, 20_000, 16, 16) @ root.T
        _on_channels(f"Kronecker, condition {np.median(np.linalg.cond(h)):.0e}", h, points)
    h = _clustered_delay_line(500)
    condition = np.linalg.cond(h.astype(complex))
    h = h[(condition > 1e3) & (condition < 1e5)]
    _on_channels(f"3GPP CDL-D, condition {np.median(np.linalg.cond(h)):.0e}", h, (22, 24, 26))
    for name, points in (("intel5300_3x2", (12, 18)), ("intel5300_3x3", (15, 20))):
        path = ROOT.parent / "shared" / "data" / "channels" / f"{name}.npy"
        if path.exists():
            h = np.load(path)
            _on_channels(name, h.reshape(-1, *h.shape[-2:]), points)
        else:
            print(f"  {name}: skipped, the public data is not beside the checkout")


def _information(llr: np.ndarray, bits: np.ndarray) -> float:
    return 1 - np.mean(np.logaddexp(0, (1 - 2 * bits) * llr.astype(float))) / np.log(2)


def _exact_llrs(case: Link) -> np.ndarray:
    labels = np.array(list(itertools.product((0, 1), repeat=case.bits[0].size)))
    symbols = lg.mimo.Constellation(case.modulation).map(labels.reshape(-1, *case.bits.shape[1:]))
    llrs = []
    for y, h in zip(case.y, case.h, strict=True):
        logs = -(abs(y - symbols @ h.T) ** 2).sum(axis=1) / case.noise_var
        weights = np.exp(logs - logsumexp(logs)) + 1e-300
        llrs.append(np.log((weights @ labels) / (weights @ (1.0 - labels))))
    return np.reshape(llrs, case.bits.shape)


def soft() -> None:
    """bitwise mutual information of the LLRs of `auto` (16-QAM)"""
    for ebn0 in (6, 9, 12):
        case = link(8192, 16, 16, ebn0)
        theirs = _information(sionna_peer.run(EPDetector("bit", 4), case), case.bits)
        hard, full = race(
            *(lambda s=s, c=case: c.detect("auto", soft=s) for s in (False, True)), rounds=2
        )
        detail = f"EP {theirs:.4f}; {full / 8192e-6:.1f} us a vector, {hard / 8192e-6:.1f} if hard"
        ours = _information(case.detect("auto", soft=True).llr, case.bits)
        report(f"16x16, {ebn0} dB", ours, detail, least=0.97 if ebn0 == 12 else theirs)
    for ebn0 in (0, 6, 12):
        case = link(1000, 4, 4, ebn0)
        exact = _information(_exact_llrs(case), case.bits)
        ours = _information(case.detect("auto", soft=True).llr, case.bits)
        report(f"4x4, {ebn0} dB: below exact by", exact - ours, f"exact {exact:.4f}", most=0.01)
