"""Detection speed beside Sionna."""

import numpy as np
import sionna_peer
from inputs import Link, link
from measure import race, report, seconds
from sionna.phy.mimo import EPDetector, KBestDetector


def _compare(label: str, case: Link, method: str, peer: object, target: float) -> None:
    batch = sionna_peer.best_batch(peer, case)
    ours, theirs = race(
        lambda: case.detect(method), lambda: sionna_peer.run(peer, case, batch), rounds=3
    )
    each = 1e6 / len(case.y)
    detail = f"{ours * each:.2f} us against {theirs * each:.0f} us a vector (its batch: {batch})"
    report(label, theirs / ours, detail, least=target)


def paper_detector() -> None:
    """times as fast as Sionna's complex K-best with K = 64 (16-QAM, Eb/N0 13 dB)"""
    peer = KBestDetector("bit", 16, 64, "qam", 4, hard_out=True)
    _compare("16x16, LLL-SIC and 50 sweeps", link(4096, 16, 16, 13), "gibbs", peer, 8)


def auto() -> None:
    """times as fast as Sionna's EP (16-QAM, Eb/N0 13 dB)"""
    for n, count, target in ((16, 16384, 30), (32, 4096, 15), (64, 1024, 10)):
        _compare(
            f"{n}x{n}", link(count, n, n, 13), "auto", EPDetector("bit", 4, hard_out=True), target
        )


def ep() -> None:
    """our EP beside Sionna's (16x16, 16-QAM, Eb/N0 13 dB)"""
    case, peer = link(16384, 16, 16, 13), EPDetector("bit", 4, hard_out=True)
    _compare("times as fast", case, "ep", peer, 15)
    ours, theirs = (
        (bits != case.bits).mean() for bits in (case.detect("ep").bits, sionna_peer.run(peer, case))
    )
    report("BER over Sionna's", ours / theirs, f"{ours:.2e} against {theirs:.2e}", most=1)


def latency() -> None:
    """99th percentile of the microseconds of `auto`, called on one vector at a time (13 dB)"""
    for n, count in ((16, 10_000), (32, 5000), (64, 2000)):
        case = link(count, n, n, 13)
        times = np.array([seconds(case[i : i + 1].detect, "auto") for i in range(count)]) * 1e6
        report(
            f"{n}x{n}",
            np.quantile(times, 0.99),
            f"median {np.median(times):.0f}, most {times.max():.0f}",
        )


def threads() -> None:
    """times as fast on two threads as on one (16x16, 16-QAM, Eb/N0 13 dB)"""
    for method, count in (("gibbs", 20_000), ("auto", 200_000)):
        case = link(count, 16, 16, 13)
        one, two = race(*(lambda t=t, c=case, m=method: c.detect(m, threads=t) for t in (1, 2)))
        report(method, one / two, least=1.7)
