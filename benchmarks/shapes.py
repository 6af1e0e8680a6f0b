"""Rules of other shapes than a stress test on sectors, so that nothing is tuned to one problem."""

from typing import Any

import numpy as np

from sdls_core.arrays import Array

from .inputs import pairwise, stressed, uniform, valid

Case = tuple[Array, dict[str, Any]]


def _mirrored(M: Array) -> Array:
    return np.triu(M, 1) + np.triu(M, 1).T


def _block(n: int, size: int) -> Array:
    return np.outer(np.arange(n) < size, np.arange(n) < size)


def _weights(n: int, decades: float) -> Array:
    return 10 ** _mirrored(np.random.default_rng(0).uniform(-decades, decades, (n, n)))


def ordinary(n: int) -> dict[str, Case]:
    block, scattered = _block(n, n // 5), _mirrored(np.random.default_rng(1).random((n, n)) < 0.2)
    C, elsewhere = stressed(n), np.where(block, np.nan, 1)
    return {
        "weights from 0.01 to 100": (pairwise(n), {"weights": _weights(n, 2)}),
        "weights, a locked block, bounds everywhere else": (
            np.where(block, valid(n), pairwise(n)),
            {"weights": _weights(n, 1), "fixed": block, "lower": -0.3 * elsewhere, "upper": 0.5 * elsewhere},
        ),
        "a fifth of the cells locked, at random": (np.where(scattered, valid(n), uniform(n)), {"fixed": scattered}),
        "a stressed block, the rest within 0.02": (
            C,
            {"fixed": C == 0.9}
            | {
                name: np.where(_block(n, 4 * n // 5)[::-1, ::-1], C + by, np.nan)
                for name, by in (("lower", -0.02), ("upper", 0.02))
            },
        ),
    }


def _nearly_singular(n: int, eigenvalue: float) -> Case:
    """A quarter of the variables are locked, with ten eigenvalues this small."""
    size = n // 4
    L = np.random.default_rng(0).normal(size=(size, size - 10))
    L /= np.linalg.norm(L, axis=1, keepdims=True)
    C = uniform(n)
    C[:size, :size] = _mirrored((1 - eigenvalue) * L @ L.T) + np.eye(size)
    return C, {"fixed": _block(n, size), "weights": _weights(n, 1), "lower": np.where(_block(n, size), np.nan, -0.3)}


def _cycle(n: int, size: int, room: float) -> Case:
    """Locks round a cycle, whose angles add up to the one that closes it."""
    C, fixed, angle = uniform(n), np.zeros((n, n), dtype=bool), 2.4
    for i in range(size):
        j = (i + 1) % size
        C[i, j] = C[j, i] = np.cos(angle / (size - 1)) if j else np.cos(angle) + room
        fixed[i, j] = True
    return C, {"fixed": fixed, "weights": _weights(n, 1), "lower": np.where(_block(n, size), np.nan, -0.3)}


def tight(n: int) -> dict[str, Case]:
    return {
        "a locked block with eigenvalues of 1e-3": _nearly_singular(n, 1e-3),
        "the same with 1e-6": _nearly_singular(n, 1e-6),
        "the same with 1e-7": _nearly_singular(n, 1e-7),
        "a cycle of 4 locks at its limit": _cycle(n, 4, 0),
        "a cycle of 12 locks at its limit": _cycle(n, 12, 0),
        "a cycle of 4 locks, 1e-5 inside it": _cycle(n, 4, 1e-5),
    }
