"""Seeded random problems that leave little or no room inside the cone."""

import numpy as np
from scipy import sparse

from sdls_core import Cone
from sdls_core.cones import parts

SHAPES = {
    "linear": {"l": 60},
    "second-order": {"q": [3] * 8 + [8, 8]},
    "one matrix": {"s": [14]},
    "matrices": {"s": [4, 4, 6, 9]},
    "mixed": {"f": 3, "l": 10, "q": [1, 4, 4], "r": [3, 5], "s": [1, 5, 7]},
}


def complementary(K, rng):
    """x and s in K with xᵀs = 0. Some eigenvalues vanish in both."""
    x, s = np.zeros((2, Cone(**K).size))
    for field, size, entries in parts(Cone(**K)):
        count = 2 if field in "qr" else size
        side = rng.choice(3, size=count, p=[0.4, 0.4, 0.2])
        values = 10 ** rng.uniform(-1, 1, count) * [side == 0, side == 1]
        if field == "f":
            x[entries] = rng.normal(size=size)
        elif field == "l" or size == 1:
            x[entries], s[entries] = values[:, :size]
        elif field == "s":
            Q = np.linalg.qr(rng.normal(size=(size, size)))[0]
            x[entries], s[entries] = [((Q * each) @ Q.T).ravel() for each in values]
        else:
            axis = rng.normal(size=size - 1)
            axis /= np.linalg.norm(axis)
            rays = np.array([[1, *axis], [1, *-axis]])
            if field == "r":
                rays[:, :2] = rays[:, :2] @ [[1, 1], [1, -1]] / np.sqrt(2)
            x[entries], s[entries] = values @ rays
    return x, s


def degenerate(K, seed, touching=True, distance=100.0, density=0.3):
    """(A, b, c, K) with a feasible point of low rank. If `touching`, no feasible point is inside the cone."""
    rng = np.random.default_rng(seed)
    x, s = complementary(K, rng)
    freedom = sum(size * (size + 1) // 2 if field == "s" else size for field, size, _ in parts(Cone(**K)))
    rows = int(freedom * rng.uniform(0.3, 0.7))
    A = rng.normal(size=(rows, len(x))) * (rng.random((rows, len(x))) < density)
    if touching:
        A[0] = s - A[1:4].sum(axis=0)  # so sᵀx = 0 follows from Ax = b
    A *= 10 ** rng.uniform(-1, 1, (rows, 1))
    return sparse.csr_array(A), A @ x, distance * rng.normal(size=len(x)), K
