"""Pruning that keeps about the same number of nodes at every depth."""

import numpy as np

from .._types import Floats

_BINS = 384


def beam_pruning(norms: Floats, squared_radius: float, width: float) -> tuple[Floats, Floats]:
    """Shares of the squared radius for each coordinate, and the log of the nodes at each depth.

    It follows the expected histogram of costs down the tree, and cuts it at `width` nodes. A
    depth-first search with these bounds then acts like a beam search, without its memory.
    """
    # A node has 2 sqrt(c) / norm children that add at most c to its cost.
    roots = np.sqrt(np.maximum(np.arange(_BINS + 1) - 0.5, 0) * squared_radius / _BINS)
    spread, counts = 2 * np.diff(roots), np.eye(1, _BINS)[0]
    shares, nodes = np.ones(len(norms)), np.zeros(len(norms))
    for i in reversed(range(len(norms))):
        counts = np.convolve(counts, spread / norms[i])[:_BINS]
        totals = np.cumsum(counts)
        if totals[-1] > width:
            cut = int(np.searchsorted(totals, width))
            kept = 1 - (totals[cut] - width) / counts[cut]
            shares[i] = max(cut - 0.5 + kept, 0.5 * kept) / _BINS
            counts[cut] *= kept
            counts[cut + 1 :] = 0
        nodes[i] = min(totals[-1], width)
    return shares, np.log(nodes[::-1] + 1e-300)
