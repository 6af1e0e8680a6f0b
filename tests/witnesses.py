"""Random rules built around a known valid matrix, so that they can always hold."""

from typing import NamedTuple

import numpy as np
from oracles import symmetric


class Drawn(NamedTuple):
    C: np.ndarray
    options: dict
    witness: np.ndarray


def _valid(rng, n, decimals):
    """Roomy, nearly singular or singular; with `decimals`, one that can be written."""
    rank = int(rng.choice([2, 3, max(n // 2, 1), 2 * n]))
    L = rng.normal(size=(n, rank)) + rng.choice([0, 0, 3])
    if rng.random() < 0.15:
        L[1] = L[0] * rng.choice([-1, 1])
    L /= np.linalg.norm(L, axis=1, keepdims=True)
    room = rng.choice([0, 1e-9, 1e-7, 1e-5, 1e-3, 0.1])
    while True:
        X = np.clip(symmetric((1 - room) * L @ L.T), -1, 1)
        np.fill_diagonal(X, 1)
        if decimals is None:
            return X
        if np.linalg.eigvalsh(X := X.round(decimals))[0] > 1e-12:
            return X
        room = max(2 * room, 10.0**-decimals)


def _cells(rng, n):
    apart = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    members = [rng.random(n) < rng.uniform(0.1, 0.5) for _ in range(rng.integers(1, 4))]
    shapes = [
        symmetric(rng.random((n, n)) < rng.choice([0.03, 0.2, 0.6])),
        np.any([np.outer(each, each) for each in members], axis=0),
        apart <= rng.integers(1, 4),
        np.isin(apart, (1, n - 1)),
    ]
    return shapes[rng.integers(len(shapes))] & (apart > 0)


def around_a_witness(seed, n):
    rng = np.random.default_rng([seed, n])
    decimals = int(rng.choice([2, 4, 6])) if rng.random() < 0.2 else None
    witness = _valid(rng, n, decimals)
    C = np.clip(witness + symmetric(rng.normal(size=(n, n))) * rng.choice([0.01, 0.2, 1]), -1, 1)
    np.fill_diagonal(C, 1)
    options = {"measure": str(rng.choice(["squares", "squares", "total", "worst"])), "decimals": decimals}

    fixed = _cells(rng, n) & (rng.random() < 0.7)
    C, options["fixed"] = np.where(fixed, witness, C), fixed
    for name, side in (("lower", -1), ("upper", 1)):
        if rng.random() < 0.5:
            options[name] = np.where(_cells(rng, n), witness + side * rng.choice([0, 1e-6, 1e-3, 0.1]), np.nan)
    if (kind := rng.integers(3)) > 0:
        weights = 10 ** (rng.choice([0.5, 1.5]) * rng.uniform(-1, 1, (n, n)))
        options["weights"] = weights[0] if kind == 1 else symmetric(weights**2)
    if rng.random() < 0.2:
        C = np.where(_cells(rng, n) & ~fixed, np.nan, C)
    if rng.random() < 0.15:
        options["min_eigenvalue"] = max(rng.choice([0, 0.5, 1]) * (np.linalg.eigvalsh(witness)[0] - 1e-13), 0)
    if rng.random() < 0.2:
        spread = rng.integers(1, 30, n) if decimals else 10 ** rng.uniform(-2, 2, n)
        outer, options["covariance"] = np.outer(spread, spread), True

        def scaled(M):
            return M * outer if decimals is None else (M * outer).round(decimals + 6)

        C, witness = scaled(C), scaled(witness)
        options |= {name: scaled(options[name]) for name in ("lower", "upper") if name in options}
    return Drawn(C, options, witness)
