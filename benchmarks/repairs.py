"""The other kinds of repair, against one eigendecomposition and against peers:  python -m benchmarks.repairs"""

import time
import warnings
from functools import partial
from typing import Any

import numpy as np

from sdls_core import calibrate
from sdls_core.arrays import Array

from .inputs import FAMILIES, eigh_seconds, heading, row, timed, valid

TIME_LIMIT = 30  # seconds, for one solve by SCS
ACCURACY = {"total": 1e-4, "worst": 5e-5}  # that SCS must reach: in the total as a share, and in the largest change


def against_eigh() -> None:
    kinds: dict[str, dict[str, Any]] = {
        "shrink to identity": {"shrink_to": "identity"},
        "shrink to a matrix": {"shrink_to": valid(500)},
        **{f"rank {k}": {"rank": k} for k in (2, 5, 10, 20)},
    }
    heading("over one eigh, n = 500", *kinds)
    for family in FAMILIES:
        solve = partial(calibrate, family(500))
        row(
            family.__name__,
            *(timed(partial(solve, **own), budget=0.5)[0] / eigh_seconds(500) for own in kinds.values()),
        )


def against_statsmodels() -> None:
    from statsmodels.stats.correlation_tools import corr_nearest_factor

    heading("3 factors, n = 300", "SDLS s", "statsmodels s", "ratio", "our distance", "theirs")
    for family in FAMILIES:
        C = family(300)
        ours, result = timed(partial(calibrate, C, factors=3))
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            X = corr_nearest_factor(C, 3).corr.to_matrix()
        theirs = time.perf_counter() - start
        row(family.__name__, ours, theirs, theirs / ours, f"{result.distance:.5f}", f"{np.linalg.norm(X - C):.5f}")


def _scs_seconds(C: Array, measure: str, ours: float) -> list[float]:
    """At the loosest tolerance whose answer, once made valid, is as good as ours.

    For `worst` that finds only the level, and a second solve finds the nearest matrix within it.
    """
    import cvxpy as cp

    X = cp.Variable(C.shape, PSD=True)

    def seconds_for(goal: Any, tolerance: float, *rules: Any) -> float:
        start = time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            problem = cp.Problem(cp.Minimize(goal), [cp.diag(X) == 1, *rules])
            problem.solve(solver="SCS", eps=tolerance, time_limit_secs=TIME_LIMIT)
        return time.perf_counter() - start

    for tolerance in (1e-4, 1e-5, 1e-6, 1e-7):
        seconds = seconds_for(cp.sum(cp.abs(X - C)) if measure == "total" else cp.max(cp.abs(X - C)), tolerance)
        change = np.abs(calibrate(X.value, shrink_to="identity").matrix - C)
        excess = change.sum() / ours - 1 if measure == "total" else change.max() - ours
        if excess <= ACCURACY[measure] or seconds > TIME_LIMIT:
            break
    if measure == "total":
        return [seconds]
    return [seconds, seconds_for(cp.sum_squares(X - C), tolerance, cp.abs(X - C) <= ours)]


def against_scs() -> None:
    heading("measure, n = 100", "input", "SDLS s", "CVXPY + SCS s", "ratio", "to its first solve alone")
    for measure in ACCURACY:
        for family in FAMILIES:
            C = family(100)
            ours, result = timed(partial(calibrate, C, measure=measure))
            change = np.abs(result.matrix - C)
            theirs = _scs_seconds(C, measure, change.sum() if measure == "total" else change.max())
            first_alone = theirs[0] / ours if measure == "worst" else ""
            row(measure, family.__name__, ours, sum(theirs), sum(theirs) / ours, first_alone)


if __name__ == "__main__":
    against_eigh()
    against_statsmodels()
    against_scs()
