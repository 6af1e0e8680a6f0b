"""The paper's algorithm, where the rules are equations and the weights only rescale each variable."""

from ...arrays import Array
from ...solver import Descent, Pars
from .dual.cell_dual import CellDual
from .linalg.spectrum import rounding_level
from .nearest import Nearest, Run
from .task import DualStart, Floor, Task


class Smooth(Nearest):
    def run(self, floor: Floor, pars: Pars, most_iterations: int | None = None) -> Run:
        dual = CellDual(self.task, floor, pars)
        start = self.warm_start if isinstance(self.warm_start, DualStart) else None
        descent = Descent(dual, pars, dual.y_from(start))
        info = self.loop.run(descent, most=most_iterations)
        return Run(dual.finish(descent.point), info, dual.start_at(descent.point.y))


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
