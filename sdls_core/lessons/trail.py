"""Every iterate of a solve, for the lessons that replay one."""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array
from ..solver import Info, Iteration, Pars, Problem, solve

EXACT = Pars(method="newton", eps=1e-12, fid=0)


class Trail(NamedTuple):
    x: Array  # one row an iteration
    y: Array
    info: Info


def trail(problem: Problem, y0: Any = None, **pars: Any) -> Trail:
    seen: list[Iteration] = []
    _, _, info = solve(problem, Pars(fid=0, **pars), seen.append, y0)
    return Trail(np.array([it.x for it in seen]), np.array([it.y for it in seen]), info)
