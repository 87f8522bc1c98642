"""Detection speed beside Sionna."""

import sionna_peer
from inputs import Link, link
from measure import race, report
from sionna.phy.mimo import KBestDetector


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


def threads() -> None:
    """times as fast on two threads as on one (16x16, 16-QAM, Eb/N0 13 dB)"""
    for method, count in (("gibbs", 20_000),):
        case = link(count, 16, 16, 13)
        one, two = race(*(lambda t=t, c=case, m=method: c.detect(m, threads=t) for t in (1, 2)))
        report(method, one / two, least=1.7)
