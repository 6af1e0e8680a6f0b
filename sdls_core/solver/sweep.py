"""What `eps` and `reg` cost and buy: solve for each pair, and compare with a tight reference."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import norm
from .info import Status
from .pars import Pars, as_pars
from .problem import check_problem
from .solve import solve

COLUMNS = ["eps", "reg", "status", "iterations", "residual", "error", "time", "reference_reliable"]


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
) -> pd.DataFrame:
    """One row for each pair of `eps` and `reg`; the other settings come from `pars`.

    `residual` is the true ‖Ax − b‖. `error` is the distance from a reference solved by Newton at eps=1e-11, which
    is reliable if it was solved and agrees with one at 1e-9. `callback(done, total)` runs at every iteration;
    returning True ends the sweep with the rows so far.
    """
    problem, base = check_problem(A, b, c, K), replace(as_pars(pars), fid=0)
    grid = [replace(base, eps=one, reg=other) for one, other in product(eps, reg)]
    rows: list[tuple[Any, ...]] = []

    def watch(_: object) -> bool:
        return callback is not None and bool(callback(len(rows), len(grid)))

    near, y, info = solve(problem, Pars(method="newton", eps=1e-9, maxit=300, fid=0), watch)
    reference = near
    if info.status is Status.SOLVED:
        reference, _, info = solve(problem, Pars(method="newton", eps=1e-11, maxit=100, fid=0), watch, y)
    reliable = info.status is Status.SOLVED and norm(reference - near) <= 1e-6 * max(1, norm(reference))
    exists = info.status is not Status.INFEASIBLE
    for each in grid if info.status is not Status.STOPPED else ():
        x, _, info = solve(problem, each, watch)
        if info.status is Status.STOPPED:
            break
        error = norm(x - reference) if exists else np.nan
        rows.append((each.eps, each.reg, str(info.status), info.iterations, info.residual, error, info.time, reliable))
    return pd.DataFrame(rows, columns=COLUMNS)
