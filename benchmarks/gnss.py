"""Integer least squares beside RTKLIB's `lambda`."""

import numpy as np
import pyrtklib
from measure import race, report

import latgauss as lg

# `lambda` is a keyword in Python.
LAMBDA = getattr(pyrtklib, "lambda")


def epoch(rng: np.random.Generator, n: int, code: float) -> tuple[np.ndarray, np.ndarray]:
    """Float double-difference ambiguities for one epoch of a short baseline on L1 and L2.

    `code` is the zenith deviation of a pseudorange in metres. That of a phase is 3 mm.
    """
    count = n // 2 + 1
    elevation, azimuth = (
        np.sort(rng.uniform(0.2, 1.5, count))[::-1],
        rng.uniform(0, 2 * np.pi, count),
    )
    sight = np.column_stack(
        [
            np.cos(elevation) * np.sin(azimuth),
            np.cos(elevation) * np.cos(azimuth),
            np.sin(elevation),
        ]
    )
    difference = np.kron(np.eye(2), np.column_stack([-np.ones(count - 1), np.eye(count - 1)]))
    shape = 2 * difference @ np.diag(np.tile(np.sin(elevation) ** -2, 2)) @ difference.T
    geometry = difference @ np.tile(sight, (2, 1))
    baseline = code**2 * np.linalg.inv(geometry.T @ np.linalg.solve(shape, geometry))
    cycles = np.repeat([1 / 0.1903, 1 / 0.2442], count - 1)
    covariance = np.outer(cycles, cycles) * (0.003**2 * shape + geometry @ baseline @ geometry.T)
    covariance = (covariance + covariance.T) / 2
    return rng.integers(-(10**6), 10**6, n) + np.linalg.cholesky(covariance) @ rng.standard_normal(
        n
    ), covariance


class Peer:
    """RTKLIB with its arrays filled beforehand, so that only its own call is timed."""

    def __init__(self, estimate: np.ndarray, covariance: np.ndarray) -> None:
        self.n = n = len(estimate)
        self.arrays = [pyrtklib.Arr1Ddouble(size) for size in (n, n * n, 2 * n, 2)]
        for array, values in zip(self.arrays, (estimate, covariance.ravel()), strict=False):
            for i, value in enumerate(values):
                array[i] = value

    def solve(self) -> bool:
        return LAMBDA(self.n, 2, *self.arrays) == 0

    def candidates(self) -> np.ndarray:
        return np.rint([self.arrays[2][i] for i in range(2 * self.n)]).reshape(2, -1)


def speed() -> None:
    """times as fast as RTKLIB's lambda through pyrtklib, with the same two candidates"""
    rng = np.random.default_rng(0)
    for n in (20, 40):
        cases = [epoch(rng, n, 0.3) for _ in range(200)]
        solved = [(case, peer) for case in cases if (peer := Peer(*case)).solve()]
        if any(
            (lg.integer_least_squares(*case).candidates != peer.candidates()).any()
            for case, peer in solved
        ):
            raise RuntimeError("the answers differ")
        ours, theirs = race(
            lambda pairs=solved: [lg.integer_least_squares(*case) for case, _ in pairs],
            lambda pairs=solved: [peer.solve() for _, peer in pairs],
        )
        each = 1e6 / len(solved)
        report(
            f"{n} ambiguities",
            theirs / ours,
            f"{ours * each:.0f} us against {theirs * each:.0f} us, {len(solved)} cases",
            least=1,
        )


def weak_models() -> None:
    """of the cases where RTKLIB stops at its loop limit, the share that latgauss certifies"""
    rng = np.random.default_rng(0)
    for n in (30, 40):
        # A bias of several deviations, as from multipath, puts the estimate far from any integer.
        cases = [(a + rng.normal(0, 0.2, n), q) for a, q in (epoch(rng, n, 0.3) for _ in range(30))]
        given_up = [case for case in cases if not Peer(*case).solve()]
        certified = [lg.integer_least_squares(*case, threads=1).certified for case in given_up]
        report(
            f"{n} ambiguities",
            np.mean(certified),
            f"RTKLIB gave up on {len(given_up)} of {len(cases)}",
            least=1,
        )
