"""The paper's algorithm, where the rules are equations and the weights only rescale each variable."""

from dataclasses import replace
from functools import partial

from ....arrays import Array
from ....solver import Descent, Pars, Status
from ..degeneracy.floor import Floor, Height, floor_for
from ..linalg.spectrum import rounding_level
from ..method import Method, Run
from ..proof import Multiplier, margin_bound
from ..route import Case
from ..task import DualStart, Start, Task
from .cell_dual import CellDual

NEWTON_ITERATIONS = 15  # twice what it needs when the locks leave room


class SmoothDual(Method):
    def solve(self, height: Height, eps: float, start: Start | None) -> Run:
        task, pars, most = self.task, replace(self.loop.pars, eps=eps), None
        if task.limits is None:
            floor = plain_floor(task, height.clearance)
        else:
            floor, pars = floor_for(task, self.face, height), replace(pars, reg=0)  # `reg` would soften the locks
            most = NEWTON_ITERATIONS if pars.method == "newton" else None
        dual = CellDual(task, floor, pars)
        descent = Descent(dual, pars, dual.y_from(start if isinstance(start, DualStart) else None))
        info = self.loop.run(descent, most=most)
        if info.status is Status.INFEASIBLE:
            assert info.certificate is not None
            margin_bound(task, Multiplier(dual.ray(info.certificate), floor.exposing))

        X, y = dual.finish(descent.point), descent.point.y
        is_valid = task.limits is None or info.status is Status.SOLVED or floor.cleared_by(X)
        multiplier = Multiplier(partial(multiplier_at, task.without_start(), floor, y), floor.exposing)
        case = None if self.face is None else Case.FORCED
        return Run(X if is_valid else None, info, multiplier, dual.start_at(y), case)


def plain_floor(task: Task, clearance: float) -> Floor:
    """Without locks, rescaling makes any iterate valid. So no allowance is needed, and it may stop at any time."""
    level = min(task.least + clearance + (rounding_level(len(task)) if clearance else 0), 1)
    return Floor(aim=level, need=level)


def multiplier_at(task: Task, floor: Floor, y: Array) -> Array:
    return CellDual(task, floor, Pars()).multiplier(y)
