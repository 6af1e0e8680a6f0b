"""`sdls`, with the calling convention of Henrion and Malick's Matlab package."""

import warnings
from typing import Any

import numpy as np

from ..arrays import Array, vector
from ..errors import ConvergenceWarning, InputError
from .algorithm import Descent
from .dual import ConicDual
from .handover import NewtonWithPath
from .info import Callback, Info, Status
from .loop import Loop
from .pars import Pars, as_pars
from .problem import Problem, check_problem

CLEARLY_NEGATIVE = 1e-12  # as a share of the largest entry; anything less may be rounding


def sdls(
    A: Any, b: Any, c: Any = None, K: Any = None, pars: Any = None, *, callback: Callback | None = None, y0: Any = None
) -> tuple[Array, Array, Info]:
    """The point x of the cone K nearest to c with Ax = b, the multipliers y, and how the solve ended.

    A, b and c are lists, NumPy arrays or SciPy sparse arrays; an empty c is zero. K is a `Cone` or a dict,
    and without it every entry is free. `pars` is a `Pars` or a dict. `callback(it)` runs at the start and after
    each iteration, and stops the solve by returning True. `y0` is where to start. Check `info.status`.
    """
    x, y, info = solve(check_problem(A, b, c, K), as_pars(pars), callback, y0)
    if info.status in (Status.MAX_ITERATIONS, Status.STALLED):
        warnings.warn(info.message, ConvergenceWarning, stacklevel=2)
    if not K and x.min() < -CLEARLY_NEGATIVE * np.abs(x).max():
        warnings.warn(
            f"K was omitted, so every entry is free, and x[{x.argmin()}] = {x.min():.3g} is negative. "
            f"Pass K={{'l': {x.size}}} for nonnegative entries, or K={{'f': {x.size}}} if free is what you meant.",
            stacklevel=2,
        )
    return x, y, info


def solve(problem: Problem, pars: Pars, callback: Callback | None = None, y0: Any = None) -> tuple[Array, Array, Info]:
    """`sdls` for checked input, without the warnings."""
    loop, dual = Loop(pars, callback), ConicDual(problem, pars)
    start = np.zeros(problem.b.size) if y0 is None else vector(y0, "y0")
    if start.size != problem.b.size:
        raise InputError(
            f"y0 has {start.size} entries but b has {problem.b.size}.", cure="Give one for each constraint."
        )
    kind = NewtonWithPath if pars.method == "newton" else Descent
    search = kind(dual, pars, dual.inward(start))
    info = loop.run(search)
    return dual.primal(search.point), dual.outward(search.point.y), info
