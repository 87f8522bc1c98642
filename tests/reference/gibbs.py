"""The sweep of Algorithm 2, line by line, for many chains at once."""

import numpy as np


def sweep(basis, sigma, centre, x, rng, values):
    """Redraw x[:, i] from `values` by its conditional law, for i from n down to 1."""
    x = x.copy()
    for i in reversed(range(basis.shape[1])):
        options = np.repeat(x[:, None, :], len(values), axis=1)
        options[:, :, i] = values
        energy = ((options @ basis.T - centre) ** 2).sum(axis=2) / (2 * sigma**2)
        x[:, i] = values[(rng.gumbel(size=energy.shape) - energy).argmax(axis=1)]
    return x
