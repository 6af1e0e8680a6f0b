"""The least total change, Σ wᵢⱼ·|Xᵢⱼ − Cᵢⱼ|, which tends to move few cells."""

import numpy as np

from ...arrays import Array
from ...solver import Pars
from .cellwise import Cellwise
from .nearest import Run
from .splitting.problem import CellProblem
from .splitting.prox import CellStep
from .task import Floor, RepairKind, Task

NEGLIGIBLE = (1e-6, 1e-7, 1e-8, 1e-9)  # changes below the first of these that the floor can spare are taken back


class Total(CellStep):
    """A soft threshold: a cell leaves its target only if it is pulled hard enough."""

    stage = "weighted total change"

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        super().__init__(problem, scaling)
        # The scale of the distance changes only the speed. At this one, the multipliers are as large as for squares.
        self.threshold = problem.clipped.max() * problem.W / self.outer

    def unbounded(self, R: Array) -> Array:
        pull = R - self.target
        return self.target + (pull - np.minimum(np.maximum(pull, -self.threshold), self.threshold))

    def distance(self, change: Array, W: Array) -> float:
        return float(np.vdot(W, np.abs(change)))

    def cells(self, Y: Array) -> Array:
        return self.problem.C + (Y - self.target) / self.outer  # a cell on its target keeps its bits


class LeastTotal(Cellwise):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.TOTAL

    def run(self, floor: Floor, pars: Pars) -> Run:
        run = self.split(Total, floor, pars, self.warm_start)
        for size in NEGLIGIBLE:
            X = self.task.impose(np.where(np.abs(run.X - self.task.C) < size, self.task.C, run.X))
            if floor.cleared_by(X):
                return run._replace(X=X)
        return run
