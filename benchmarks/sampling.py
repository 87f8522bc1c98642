"""The speed and reach of the samplers, on Gaussian bases with a uniform centre."""

import time
import warnings

import numpy as np
from measure import race, report

import latgauss as lg

METHODS = ("exact", "klein", "mhk", "gibbs", "gibbs:scan=blocked", "smwg", "tempering", "auto")


def _problem(n: int, seed: int = 0) -> tuple[np.ndarray, np.ndarray, float]:
    rng = np.random.default_rng([n, seed])
    basis = rng.standard_normal((n, n))
    return basis, basis @ rng.random(n), lg.Lattice(basis).volume ** (1 / n)


def exact() -> None:
    """cost of exact draws over NumPy's continuous ones (sigma 1.5 det^(1/n), 6.4e6 coordinates)"""
    rng = np.random.default_rng(0)
    for n in (8, 32, 128):
        (basis, centre, scale), size = _problem(n), 6_400_000 // n

        def draw(problem: tuple = (basis, 1.5 * scale, centre, size)) -> None:
            if not lg.sample(*problem, seed=1, threads=1).exact:
                raise RuntimeError("the draws are not exact")

        ours, theirs = race(draw, lambda b=basis, s=size: rng.standard_normal((s, len(b))) @ b.T)
        report(
            f"n = {n}", ours / theirs, f"{ours * 1e3:.0f} ms against {theirs * 1e3:.0f} ms", most=3
        )


def _rate(basis: np.ndarray, sigma: float, centre: np.ndarray, method: str) -> float:
    """Effective draws a second, or 0 if the method refuses or distrusts its draws."""
    rates, spent = [], 0.0
    while spent < 0.3 and len(rates) < 9:
        began = time.perf_counter()
        try:
            draws = lg.sample(basis, sigma, centre, 20_000, method=method, seed=1, threads=1)
        except lg.InputError:
            return 0.0
        elapsed = time.perf_counter() - began
        spent += elapsed
        rates.append(draws.trusted * draws.ess / elapsed)
    return max(rates)


def samplers() -> None:
    """effective draws a second (20,000 draws, set-up included); a dash is refused or flagged"""
    warnings.simplefilter("ignore", lg.ConvergenceWarning)
    print(f"  | n | sigma | {' | '.join(METHODS)} | best / auto (target 2) |")
    for n in (8, 16, 32, 64):
        basis, centre, scale = _problem(n)
        for width in (0.3, 0.4, 0.5, 1):
            rates = [_rate(basis, width * scale, centre, method) for method in METHODS]
            ratio = (
                f"{max(rates) / rates[-1]:.2f}" if rates[-1] else "MISSED" if any(rates) else "-"
            )
            cells = " | ".join(f"{rate:.1e}" if rate else "-" for rate in rates)
            print(f"  | {n} | {width} | {cells} | {ratio} |", flush=True)


def reach() -> None:
    """what `auto` gives for 1,000 draws on three bases: E exact, C converged chain, F flagged"""
    warnings.simplefilter("ignore", lg.ConvergenceWarning)
    widths = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 1, 100)
    print(f"  | n | {' | '.join(map(str, widths))} |")
    for n in (8, 16, 24, 32, 48, 64, 128):
        cells = [""] * len(widths)
        for basis, centre, scale in (_problem(n, seed) for seed in range(3)):
            for k, width in enumerate(widths):
                draws = lg.sample(basis, width * scale, centre, seed=1)
                cells[k] += "E" if draws.exact else "C" if draws.trusted else "F"
        print(f"  | {n} | {' | '.join(cells)} |", flush=True)
