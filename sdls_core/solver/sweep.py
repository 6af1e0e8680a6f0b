"""What `eps` and `reg` cost and buy: solve for each pair, and compare with a tight reference."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..arrays import Array, norm
from .info import Callback, Status
from .pars import Pars, as_pars
from .problem import Problem, check_problem
from .solve import solve

if TYPE_CHECKING:
    import pandas as pd

COLUMNS = ["eps", "reg", "status", "iterations", "residual", "error", "time", "reference_reliable"]
TIGHT = Pars(method="newton", eps=1e-9, maxit=300, fid=0)
TIGHTER = Pars(method="newton", eps=1e-11, maxit=100, fid=0)
AGREEMENT = 1e-6  # of those two solutions, relative, for the reference to be reliable


class Reference(NamedTuple):
    x: Array
    status: Status
    reliable: bool


def _reference(problem: Problem, callback: Callback) -> Reference:
    near, y, info = solve(problem, TIGHT, callback)
    if info.status is not Status.SOLVED:
        return Reference(near, info.status, reliable=False)
    nearer, _, info = solve(problem, TIGHTER, callback, y)
    agree = norm(nearer - near) <= AGREEMENT * max(1, norm(nearer))
    return Reference(nearer, info.status, reliable=info.status is Status.SOLVED and agree)


def sweep(
    A: Any,
    b: Any,
    c: Any = None,
    K: Any = None,
    pars: Any = None,
    *,
    eps: Iterable[float] = (1e-2, 1e-4, 1e-6, 1e-8, 1e-10),
    reg: Iterable[float] = (0, 1e-8, 1e-6, 1e-4, 1e-2),
    callback: Callable[[int, int], Any] | None = None,
) -> "pd.DataFrame":
    """One row for each pair of `eps` and `reg`; the other settings come from `pars`.

    `residual` is the true ‖Ax − b‖. `error` is the distance from a reference solved by Newton at eps=1e-11, which
    is reliable if it was solved and agrees with one at 1e-9. `callback(done, total)` runs at every iteration;
    returning True ends the sweep with the rows so far.
    """
    import pandas as pd

    problem, base = check_problem(A, b, c, K), replace(as_pars(pars), fid=0)
    grid = [replace(base, eps=one, reg=other) for one, other in product(eps, reg)]
    rows: list[tuple[Any, ...]] = []

    def watch(_: object) -> bool:
        return callback is not None and bool(callback(len(rows), len(grid)))

    reference = _reference(problem, watch)
    if reference.status is Status.STOPPED:
        return pd.DataFrame(rows, columns=COLUMNS)
    for each in grid:
        x, _, info = solve(problem, each, watch)
        if info.status is Status.STOPPED:
            break
        error = np.nan if reference.status is Status.INFEASIBLE else norm(x - reference.x)
        status = str(info.status)
        rows.append((each.eps, each.reg, status, info.iterations, info.residual, error, info.time, reference.reliable))
    return pd.DataFrame(rows, columns=COLUMNS)
