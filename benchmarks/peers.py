"""Other solvers for the nearest correlation matrix. Each returns its seconds and its largest error in a cell.

A peer runs at the loosest tolerance, in steps of ten, whose answer is within `accuracy` of the exact one.
"""

import subprocess
import tempfile
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import numpy as np

from sdls_core.arrays import Array

R_PROGRAM = """
a <- commandArgs(TRUE); n <- as.integer(a[2]); suppressMessages(library(Matrix))
C <- matrix(readBin(a[1], "double", n * n), n); invisible(nearPD(diag(2)))
seconds <- system.time(X <- nearPD(C, corr = TRUE, conv.tol = as.numeric(a[3]), maxit = 5000)$mat)[["elapsed"]]
writeBin(as.vector(as.matrix(X)), a[1]); cat(seconds)
"""


def _loosest(
    run: Callable[[float], tuple[float, Array]], settings: Iterable[float], exact: Array, accuracy: float
) -> tuple[float, float]:
    for setting in settings:
        seconds, X = run(setting)
        if (error := float(np.abs(X - exact).max())) <= accuracy:
            break
    return seconds, error


def near_pd(C: Array, exact: Array, accuracy: float) -> tuple[float, float]:
    def run(tolerance: float) -> tuple[float, Array]:
        with tempfile.TemporaryDirectory() as folder:
            program, data = Path(folder, "near.R"), Path(folder, "matrix")
            program.write_text(R_PROGRAM)
            C.tofile(data)
            seconds = subprocess.check_output(["Rscript", str(program), str(data), str(len(C)), str(tolerance)])
            return float(seconds), np.fromfile(data).reshape(C.shape)

    return _loosest(run, [1e-5, 1e-6, 1e-7, 1e-8], exact, accuracy)


def cvxpy_scs(C: Array, exact: Array, accuracy: float, **rules: Any) -> tuple[float, float]:
    import cvxpy as cp

    def run(tolerance: float) -> tuple[float, Array]:
        start = time.perf_counter()
        X, above = cp.Variable(C.shape, PSD=True), np.triu(np.ones(C.shape, dtype=bool), 1)
        constraints = [cp.diag(X) == 1]
        if "fixed" in rules:
            constraints.append(X[rules["fixed"] & above] == C[rules["fixed"] & above])
        for name, sign in (("lower", 1), ("upper", -1)):
            bound = np.broadcast_to(rules.get(name, np.nan), C.shape)
            if (cells := above & ~np.isnan(bound)).any():
                constraints.append(sign * X[cells] >= sign * bound[cells])
        change = cp.multiply(np.sqrt(rules["weights"]), X - C) if "weights" in rules else X - C
        cp.Problem(cp.Minimize(cp.sum_squares(change)), constraints).solve(solver="SCS", eps=tolerance)
        return time.perf_counter() - start, np.asarray(X.value)

    return _loosest(run, [1e-4, 1e-5, 1e-6, 1e-7, 1e-8], exact, accuracy)


def corr_nearest(C: Array, exact: Array, accuracy: float) -> tuple[float, float]:
    """It has no tolerance, so its number of iterations doubles instead."""
    from statsmodels.stats.correlation_tools import corr_nearest

    def run(iterations: float) -> tuple[float, Array]:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            X = corr_nearest(C, n_fact=iterations / len(C))
        return time.perf_counter() - start, X

    return _loosest(run, [10 * 2**k for k in range(8)], exact, accuracy)
