"""The paper's algorithm, where the rules are equations and the weights only rescale each variable."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...solver import Descent, Pars
from .nearest import AS_SINGULAR, BRIEFLY_EXACT, EXACT, Nearest, Run
from .numerics.dual import CellDual
from .numerics.spectrum import rounding_level
from .numerics.task import Floor, Task


class Smooth(Nearest):
    def run(self, floor: Floor, pars: Pars, most_iterations: int | None) -> Run:
        dual = CellDual(self.task, floor, pars)
        descent = Descent(dual, pars, np.zeros_like(dual.b) if self.warm_start is None else self.warm_start)
        info = self.loop.run(descent, most=most_iterations)
        return Run(dual.finish(descent.point), info, descent.point.y)


class Plain(Smooth):
    """Rescaling makes any iterate valid, so this route needs no margin and may be stopped at any time."""

    @staticmethod
    def applies(task: Task) -> bool:
        return task.separable and task.limits is None

    def floor(self, clearance: float, margin: float) -> Floor:
        rounding = rounding_level(len(self.task)) if clearance else 0
        level = min(self.task.least + clearance + rounding, 1)
        return Floor(aim=level, need=level)

    def is_valid(self, X: Array, floor: Floor) -> bool:
        return True


class WithLocks(Smooth):
    attempts_if_nearly_singular = (BRIEFLY_EXACT, AS_SINGULAR, EXACT)

    @staticmethod
    def applies(task: Task) -> bool:
        return task.separable and not task.bounded

    def run(self, floor: Floor, pars: Pars, most_iterations: int | None) -> Run:
        return super().run(floor, replace(pars, reg=0), most_iterations)  # `reg` would soften the locks
