"""`calibrate`: the nearest valid correlation matrix, checked before it is returned."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import Array
from ..errors import ConvergenceError
from ..solver.info import Callback, Info, Status
from ..solver.loop import Loop, Search
from ..solver.pars import as_pars
from ..solver.point import Point
from ..words import count, listing, pair, quote
from .completion import Inverses, anchored, complete
from .conflict import explain_conflict
from .matrix import describe_diagonal, square, symmetric
from .nearest import CUSHION, THIN_NOTE, TOUCHING, Nearest, Stopped
from .options import check_limits, check_settings, check_weights
from .result import Calibration
from .rounding import Rounder, require_writable, written_variances
from .spectrum import exceeds, rounding_level
from .task import Conflict, Task
from .units import Units

DEFAULT_PARS: dict[str, Any] = {"fid": 0, "method": "newton", "maxit": 1000}


def calibrate(
    C: Any,
    *,
    weights: Any = None,
    fixed: Any = None,
    lower: Any = None,
    upper: Any = None,
    min_eigenvalue: float | None = None,
    decimals: int | None = None,
    covariance: bool = False,
    pars: Any = None,
    callback: Callback | None = None,
) -> Calibration:
    """The valid correlation matrix nearest to C, an array or DataFrame in which NaN marks an unknown cell.

    The answer is exactly symmetric, has exactly the right diagonal, keeps every lock and bound exactly and passes
    `numpy.linalg.cholesky`, unless its notes say that it is singular.

    weights: minimise Σ wᵢⱼ(Xᵢⱼ − Cᵢⱼ)². A vector w means wᵢⱼ = wᵢwⱼ.
    fixed: a Boolean matrix of cells that may not move.
    lower, upper: bounds off the diagonal in C's units, as numbers or matrices with NaN for none.
    min_eigenvalue: a floor on the correlation scale. By default about 1e-8; 0 asks for the pure projection.
    decimals: round the answer, and keep it valid as rounded.
    covariance: keep the variances, and repair on the correlation scale.

    Raises `InputError`, `InfeasibleError` or `ConvergenceError`.
    """
    loop = Loop(as_pars(pars, **DEFAULT_PARS), callback)
    min_eigenvalue, decimals, covariance = check_settings(min_eigenvalue, decimals, covariance)
    notes: list[str] = []
    values, labels = square(C)
    values = symmetric(values, labels, notes)
    if not covariance and (values.diagonal() != 1).any():
        odd = describe_diagonal(values, labels)
        notes.append(f"{odd} It was set to 1; covariance=True would keep it." if odd else "Set the diagonal to 1.")
    variances = written_variances(values.diagonal(), decimals, notes) if covariance else None
    units = Units(values, labels, check_limits(values, labels, fixed, lower, upper), variances)
    if decimals is not None:
        require_writable(units, decimals)
    task, unknown = units.task(check_weights(weights, labels), min_eigenvalue or 0.0)

    try:
        answer, info = _repair(units, task, unknown, min_eigenvalue is None, decimals, loop, notes)
    except Conflict as conflict:
        assert units.limits is not None
        low, high = (limit[np.ix_(units.live, units.live)] for limit in units.limits)
        raise explain_conflict(task, conflict.blame, labels[units.live], (low, high)) from None
    except Stopped as stop:
        if stop.X is None or decimals is not None:
            raise ConvergenceError("Stopped before a valid matrix was reached. Run it again.", stop.info) from None
        answer, info = units.restore(stop.X), stop.info
        _verify(units, answer, -rounding_level(len(task)), info)
        notes.append("Stopped early: this matrix is valid, but it is not the nearest.")

    notes += _remarks(units, answer, info, loop)
    distance, matrix = units.distance(answer), answer
    if isinstance(C, pd.DataFrame):
        matrix = pd.DataFrame(
            answer,
            index=labels.set_names(C.index.names) if labels.nlevels == C.index.nlevels else labels,
            columns=labels,
            copy=False,
        )
        matrix.attrs = {key: value for key, value in C.attrs.items() if key == "dialect"}
    # Newton's operator would keep the eigenvectors alive, which doubles the size of a result.
    info = replace(info, H=sparse.eye_array(len(info.g))) if info.method == "newton" else info
    return Calibration(matrix, distance, notes, info, values, labels, units.limits)


class Standing(Search):
    """The search that is over before it starts, so that valid input reports like any other."""

    name = "none"

    def __init__(self, X: Array, tolerance: float) -> None:
        zeros, self.tolerance = np.zeros(len(X)), tolerance
        self.point = Point(zeros, 0.5 * float(np.vdot(X, X)), zeros, 0.0, 0.0, Inverses(X, []))

    def advance(self) -> bool:
        return False

    def verdict(self) -> Status:
        return Status.SOLVED

    def primal(self, point: Point) -> Array:
        return point.projection.X.flatten()

    def evaluations(self) -> int:
        return 0


def _repair(
    units: Units,
    task: Task,
    unknown: Array | None,
    default_floor: bool,
    decimals: int | None,
    loop: Loop,
    notes: list[str],
) -> tuple[Array, Info]:
    level, pure = rounding_level(len(task)), not default_floor and not task.least
    cushion = CUSHION if default_floor else 0.0 if pure else level
    solver = cache(lambda: Nearest(task, loop))
    # Valid input, or input that the limits alone repair, needs no solve; nor does a floor of 1, the identity.
    start = task.C if task.limits is None else task.impose(task.C)
    definite = unknown is None and exceeds(start, task.least + level)
    untouched = task.limits is None or np.array_equal(start, task.C)
    singular = unknown is None and not definite and untouched and not task.least and exceeds(start, -level)
    forced = task.least >= 1 - 2 * level

    if definite or singular or (forced and not (task.impose(np.eye(len(task))) - np.eye(len(task))).any()):
        X = np.eye(len(task)) if forced else start.copy()
        loop.run(Standing(X, loop.pars.eps))
    elif unknown is None:
        X, forced = solver().solve(cushion), solver().forced
    else:
        X, forced = complete(task, unknown, cushion, loop, notes)
        task = anchored(task, X, unknown, 0.01)  # if rounding needs room, the filled-in cells give way first
    answer, info = units.restore(X), loop.info

    need = task.least - 2 * TOUCHING if forced else -level if pure or singular else task.least
    if decimals is not None:
        forced = forced or (singular and solver().forced)
        need = task.least - level if pure or (forced and units.clears(answer, task.least - level)) else need
        need = need if forced or pure else task.least + level
        answer = Rounder(units, answer, solver, need).round(decimals, notes)
        info = replace(loop.info, status=info.status, message=info.message)
    if not definite or decimals is not None or units.outer is not None:
        _verify(units, answer, need, info)
    if need < 0 and not units.clears(answer, level):
        cause = "The rules force it" if forced else "min_eigenvalue=1e-8 would make it definite"
        notes.append(f"The matrix is valid but singular, so a Cholesky factorisation may fail. {cause}.")
    return answer, info


def _verify(units: Units, answer: Array, floor: float, info: Info) -> None:
    """The promise, checked on the very numbers that are returned. `Units.restore` has made the rules exact."""
    if not (np.array_equal(answer, answer.T) and units.clears(answer, floor)):
        raise ConvergenceError(
            "Rounding error left the answer just short of valid. Raise min_eigenvalue a little.", info
        )


def _remarks(units: Units, answer: Array, info: Info, loop: Loop) -> list[str]:
    labels, notes = units.labels, []
    if np.isnan(units.C.sum()) and len(unknown := np.argwhere(np.triu(np.isnan(units.C), 1))):
        cells = [f"{pair(labels[i], labels[j])} = {answer[i, j]:.4g}" for i, j in unknown[:5]]
        more = f" and {len(unknown) - 5:,} more" * (len(unknown) > 5)
        notes.append(f"Filled in {count(len(unknown), 'unknown pair')}: {', '.join(cells)}{more}.")
    if constant := [quote(label) for label in labels[units.diagonal == 0]]:
        notes.append(
            f"With zero variance for {listing(constant)}, those covariances are zero and the matrix is singular "
            "(positive semidefinite)."
        )
    if THIN_NOTE in info.message:
        notes.append(THIN_NOTE.strip())
    if info.status is Status.REGULARIZED:
        notes.append(f"With reg={loop.pars.reg:g} the matrix is valid, but not quite the nearest. Use reg=0 for that.")
    elif loop.pars.reg and (units.limits is not None or "(" in info.method):
        notes.append("reg was not used: with rules, tight cases are handled exactly instead.")
    if "(" in info.method and loop.pars.method != "newton":
        notes.append(f"Cell weights, bounds and unknown cells need Newton steps, so {loop.pars.method} was not used.")
    return notes
