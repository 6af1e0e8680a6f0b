"""Small matrices: tight rules, one plain repair, and a stack of them:  python -m benchmarks.small [section ...]"""

import subprocess
import sys
import tempfile
import time
import timeit
import warnings
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sdls_core import ConvergenceError, InfeasibleError, Rule, calibrate, calibrate_many
from sdls_core.arrays import Array
from tests.cases.tight import FAMILIES, tight

from .inputs import heading, row, uniform

ORDER, STACK, SEEDS = 10, 3000, 5
R_PROGRAM = """
a <- commandArgs(TRUE); n <- as.integer(a[2]); count <- as.integer(a[3]); suppressMessages(library(Matrix))
C <- array(readBin(a[1], "double", n * n * count), c(n, n, count))
all <- function() for (k in 1:count) nearPD(C[, , k], corr = TRUE, conv.tol = 1e-6)
cat(min(replicate(5, system.time(all())[["elapsed"]])) / count)
"""


def best_of_five(work: Any) -> float:
    return min(timeit.repeat(work, number=1, repeat=5))


def clarabel(C: Array, options: dict[str, Any]) -> float:
    """Seconds for one solve at its default tolerances. For `worst` it need not also find the nearest in squares."""
    import cvxpy as cp

    start, above = time.perf_counter(), np.triu(np.ones(C.shape, dtype=bool), 1)
    X = cp.Variable(C.shape, PSD=True)
    rules = [cp.diag(X) == 1]
    if "fixed" in options:
        rules.append(X[options["fixed"] & above] == C[options["fixed"] & above])
    if "lower" in options:
        cells = above & ~np.isnan(options["lower"])
        rules.append(X[cells] >= options["lower"][cells])
    change = (X - C)[above]
    costs = {
        "squares": cp.sum_squares(cp.multiply(np.sqrt(options.get("weights", np.ones(C.shape))[above]), change)),
        "total": cp.norm1(change),
        "worst": cp.norm_inf(change),
    }
    with warnings.catch_warnings(action="ignore"):
        cp.Problem(cp.Minimize(costs[options.get("measure", "squares")]), rules).solve(solver="CLARABEL")
    return time.perf_counter() - start


def against_clarabel() -> None:
    heading("n = 30", "SDLS s", "CVXPY + Clarabel s", "ratio", "lowest ratio", "largest optimality gap")
    for family in FAMILIES:
        cases = [tight(family, 30, seed) for seed in range(SEEDS)]
        ours = np.array([best_of_five(partial(calibrate, C, **options)) for C, options, _ in cases])
        theirs = np.array([min(clarabel(C, options) for _ in range(2)) for C, options, _ in cases])
        gap = max(calibrate(C, **options).optimality_gap or 0 for C, options, _ in cases)
        row(family, np.median(ours), np.median(theirs), np.median(theirs / ours), min(theirs / ours), gap)


def larger() -> None:
    heading("family", "n", "seconds", "ends with", "optimality gap")
    for n in (60, 150):
        for family in FAMILIES:
            (C, options, _), start = tight(family, n), time.perf_counter()
            try:
                result = calibrate(C, **options)
                row(family, n, time.perf_counter() - start, result.info.method, result.optimality_gap)
            except ConvergenceError:
                row(family, n, time.perf_counter() - start, "ConvergenceError", "")


def plain() -> None:
    stack, count = np.stack([uniform(ORDER, seed) for seed in range(STACK)]), STACK // 10
    with tempfile.TemporaryDirectory() as folder:
        program, data = Path(folder, "near.R"), Path(folder, "matrices")
        program.write_text(R_PROGRAM)
        stack.tofile(data)
        theirs = float(subprocess.check_output(["Rscript", str(program), str(data), str(ORDER), str(count)]))
    ours = best_of_five(lambda: [calibrate(C) for C in stack[:count]]) / count
    heading(f"n = {ORDER}", "SDLS ms", "compared with", "its ms", "ratio")
    row("one repair", 1e3 * ours, "nearPD", 1e3 * theirs, theirs / ours)
    many = best_of_five(lambda: calibrate_many(stack, progress=False))
    eigh = best_of_five(lambda: np.linalg.eigh(stack))
    row(f"calibrate_many on {STACK:,}", 1e3 * many, "one stacked eigh", 1e3 * eigh, many / eigh)


def conflict() -> None:
    rules = [*(Rule("set", at, at + 1, 0.99) for at in range(19)), Rule("set", 0, 19, -0.95)]

    def explain() -> None:
        try:
            calibrate(np.eye(20), rules=rules)
        except InfeasibleError as error:
            assert len(error.ways_out) == 3

    heading("conflict", "seconds")
    row("a chain of 20 set rules, with three ways out", best_of_five(explain))


SECTIONS = {each.__name__: each for each in (against_clarabel, plain, conflict, larger)}

if __name__ == "__main__":
    for name in sys.argv[1:] or SECTIONS:
        SECTIONS[name]()
