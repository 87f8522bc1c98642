"""The quality and speed of closest-vector decoding."""

import math
import time

import numpy as np
from fpylll import CVP, LLL, IntegerMatrix
from inputs import rounded_gaussian_basis
from measure import report

import latgauss as lg


def cvp() -> None:
    """times as fast as fpylll's LLL and CVP.closest_vector, certified, with reduction"""
    rng = np.random.default_rng(0)
    for n, count, target in ((32, 100, 5), (44, 30, 3)):
        ours = theirs = 0.0
        for _ in range(count):
            basis = rounded_gaussian_basis(rng, n)
            point = np.rint(basis @ rng.random(n)).astype(np.int64)
            matrix, listed = IntegerMatrix.from_matrix(basis.T.tolist()), point.tolist()
            began = time.perf_counter()
            found = lg.closest_vector(lg.Lattice(basis), point, threads=1)
            between = time.perf_counter()
            expected = CVP.closest_vector(LLL.reduction(matrix), listed)
            ours, theirs = ours + between - began, theirs + time.perf_counter() - between
            if not found.certified or found.distance > np.linalg.norm(expected - point) * (
                1 + 1e-9
            ):
                raise RuntimeError("the answers differ")
        report(
            f"n = {n}",
            theirs / ours,
            f"{ours / count * 1e3:.2f} ms against {theirs / count * 1e3:.1f} ms",
            least=target,
        )


def anytime() -> None:
    """distance over the Gaussian heuristic after one second on one thread (mean of 5)"""
    rng = np.random.default_rng(0)
    methods = ("babai", "klein:samples=10000000", "gibbs:chains=8,sweeps=1000000000", "auto")
    for n in (60, 80, 100):
        ratios, longest = np.empty((5, len(methods))), 0.0
        for row in ratios:
            lattice = lg.Lattice(rounded_gaussian_basis(rng, n))
            point = lattice.basis @ rng.random(n)
            heuristic = math.exp((lattice.log_volume + math.lgamma(n / 2 + 1)) / n) / math.sqrt(
                math.pi
            )
            for k, method in enumerate(methods):
                began = time.perf_counter()
                row[k] = (
                    lg.closest_vector(
                        lattice, point, method=method, time_limit=1, seed=1, threads=1
                    ).distance
                    / heuristic
                )
                longest = max(longest, time.perf_counter() - began)
        *others, ours = ratios.mean(axis=0)
        detail = "babai {:.3f}, klein {:.3f}, gibbs {:.3f}".format(*others)
        report(f"n = {n}, auto", ours, detail, most=min(others))
        report(f"n = {n}, longest call in seconds", longest, most=1.15)


def floor() -> None:
    """the Gibbs decoder's distance over Babai's, by its floor on sigma (default: 1)"""
    rng = np.random.default_rng(0)
    for n in (8, 16, 32):
        ratios: dict[float, list[float]] = {factor: [] for factor in (0, 0.5, 1, 2, 4)}
        for _ in range(40):
            lattice = lg.Lattice(rng.standard_normal((n, n)))
            targets = rng.random((100, n)) @ lattice.basis.T
            start = lg.closest_vector(lattice, targets, method="babai").distance
            default = lattice.volume ** (1 / n) * math.sqrt(math.e / (math.pi * n))
            for factor, values in ratios.items():
                method = lg.decoding.Gibbs(floor=factor * default)
                values.append(
                    np.mean(
                        lg.closest_vector(lattice, targets, method=method, seed=1).distance / start
                    )
                )
        for factor, values in ratios.items():
            report(f"n = {n}, floor x {factor}", np.mean(values))
