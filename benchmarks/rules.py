"""Weights, locks and bounds against CVXPY with SCS:  python -m benchmarks.rules"""

import sys
from typing import Any

import numpy as np

from sdls_core import calibrate
from sdls_core.arrays import Array

from .inputs import heading, pairwise, row, timed, valid
from .peers import cvxpy_scs


def cases(n: int) -> dict[str, tuple[Array, dict[str, Any]]]:
    C, rng = pairwise(n), np.random.default_rng(0)
    weights = np.triu(10 ** rng.uniform(-1, 1, (n, n)))
    fixed = np.zeros((n, n), dtype=bool)
    fixed[: n // 5, : n // 5] = True
    locked = np.where(fixed, valid(n), C)
    weighted, bounded = {"weights": weights + weights.T}, {"lower": -0.3, "upper": 0.5}
    bounds_elsewhere = {name: np.where(fixed, np.nan, bound) for name, bound in bounded.items()}
    return {
        "cell weights": (C, weighted),
        "locked block": (locked, {"fixed": fixed}),
        "bounds": (C, bounded),
        "all together": (locked, weighted | bounds_elsewhere | {"fixed": fixed}),
    }


def compare(name: str, C: Array, options: dict[str, Any]) -> None:
    ours, result = timed(lambda: calibrate(C, **options))
    cells: list[Any] = [len(C), name, ours, result.info.evaluations]
    if len(C) > 200:
        return row(*cells, "not run", "", "", "")
    exact = calibrate(C, **options, pars={"eps": 1e-10}).matrix
    error = float(np.abs(result.matrix - exact).max())
    theirs, their_error = cvxpy_scs(C, exact, max(error, 1e-5), **options)
    row(*cells, theirs, theirs / ours, error, their_error)


if __name__ == "__main__":
    heading("n", "rules", "SDLS s", "projections", "CVXPY + SCS s", "ratio", "our error", "their error")
    for n in map(int, sys.argv[1:] or ["200", "1000"]):
        for name, (C, options) in cases(n).items():
            compare(name, C, options)
