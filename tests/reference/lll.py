"""Algorithm 1 of the paper, line by line."""

import numpy as np


def gram_schmidt(basis):
    """Squared norms, and mu[k, j]."""
    r = np.linalg.qr(np.asarray(basis, float), mode="r")
    return np.diag(r) ** 2, (r / np.diag(r)[:, None]).T


def lll(basis, delta=0.99):
    basis = np.array(basis, float)
    n = basis.shape[1]
    transform = np.eye(n, dtype=np.int64)

    def size_reduce(k, j):
        factor = round(gram_schmidt(basis)[1][k, j])
        basis[:, k] -= factor * basis[:, j]
        transform[:, k] -= factor * transform[:, j]

    k = 1
    while k < n:
        size_reduce(k, k - 1)
        norms, mu = gram_schmidt(basis)
        if norms[k] < (delta - mu[k, k - 1] ** 2) * norms[k - 1]:
            basis[:, [k - 1, k]] = basis[:, [k, k - 1]]
            transform[:, [k - 1, k]] = transform[:, [k, k - 1]]
            k = max(k - 1, 1)
        else:
            for j in range(k - 2, -1, -1):
                size_reduce(k, j)
            k += 1
    return basis, transform


def is_reduced(basis, delta=0.99, slack=1e-7):
    norms, mu = gram_schmidt(basis)
    lovasz = norms[1:] >= (delta - slack - np.diag(mu, -1) ** 2) * norms[:-1]
    return bool(lovasz.all() and (abs(np.tril(mu, -1)) <= 0.5 + slack).all())


def nearest_plane(basis, target, decide=np.rint):
    q, r = np.linalg.qr(np.asarray(basis, float))
    rotated, x = q.T @ target, np.zeros(r.shape[1])
    for k in reversed(range(len(x))):
        x[k] = decide((rotated[k] - r[k] @ x) / r[k, k])
    return x
