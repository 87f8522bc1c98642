"""Answers by listing every candidate."""

import itertools

import numpy as np

from .lll import lll, nearest_plane


def points_near(basis, centre, radius):
    """Coefficients and distances of a set with every point within `radius`, in the span."""
    reduced, transform = lll(basis)
    inverse = np.linalg.pinv(reduced)
    middle, reach = inverse @ centre, radius * np.linalg.norm(inverse, axis=1)
    ranges = [
        np.arange(np.floor(m - r), np.ceil(m + r) + 1) for m, r in zip(middle, reach, strict=True)
    ]
    z = np.stack(np.meshgrid(*ranges, indexing="ij"), axis=-1).reshape(-1, len(ranges))
    return z.astype(np.int64) @ transform.T, np.linalg.norm(z @ reduced.T - centre, axis=1)


def _babai_distance(basis, centre):
    reduced = lll(basis)[0]
    error = reduced @ (nearest_plane(reduced, centre) - np.linalg.pinv(reduced) @ centre)
    return np.linalg.norm(error)


def closest(basis, target, extra=0.0):
    """Coefficients and distances, nearest first, complete to `extra` beyond Babai's distance."""
    x, distances = points_near(basis, target, _babai_distance(basis, target) + extra)
    order = np.argsort(distances)
    return x[order], distances[order]


def law(basis, sigma, centre):
    """Coefficients and their probabilities."""
    radius = np.hypot(_babai_distance(basis, centre), 8.5 * sigma)
    x, distances = points_near(basis, centre, radius)
    weights = np.exp((distances.min() ** 2 - distances**2) / (2 * sigma**2))
    return x, weights / weights.sum()


def mimo_distances(y, h, constellation):
    """Every vector of symbols, and its squared distance from each y."""
    symbols = np.array(list(itertools.product(constellation.points, repeat=h.shape[-1])))
    residuals = y.astype(complex)[..., None] - h.astype(complex) @ symbols.T
    return symbols, (abs(residuals) ** 2).sum(axis=-2)
