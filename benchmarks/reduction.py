"""Lattice reduction beside fpylll."""

import numpy as np
from fpylll import LLL, IntegerMatrix
from inputs import rounded_gaussian_basis
from measure import report, seconds

import latgauss as lg


def lll() -> None:
    """times as fast as fpylll's LLL (delta 0.99; making our Lattice is timed, its matrix is not)"""
    rng = np.random.default_rng(0)
    for n, target in ((32, 10), (64, 15), (128, 20)):
        bases = [rounded_gaussian_basis(rng, n) for _ in range(30)]
        ours = theirs = np.inf
        for _ in range(3):
            ours = min(
                ours, sum(seconds(lambda b: lg.lll(lg.Lattice(b), 0.99), basis) for basis in bases)
            )
            matrices = [IntegerMatrix.from_matrix(basis.T.tolist()) for basis in bases]
            theirs = min(
                theirs, sum(seconds(LLL.reduction, matrix, delta=0.99) for matrix in matrices)
            )
        detail = f"{ours / len(bases) * 1e6:.0f} us against {theirs / len(bases) * 1e6:.0f} us"
        report(f"n = {n}", theirs / ours, detail, least=target)
