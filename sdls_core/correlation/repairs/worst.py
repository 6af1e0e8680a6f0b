"""The least largest change; and among the matrices that achieve it, the nearest in weighted squares."""

from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...messages import Kind, Message
from .cellwise import Cellwise
from .numerics.cell_problem import CellProblem
from .numerics.cell_step import CellStep
from .numerics.task import Conflict, Floor, Goal, RepairKind, Task
from .route import MARGIN, Case, Repair, Solver

# The exact least change leaves no room to be near in squares, so this much more is allowed. The first solve's own error
# is a tenth of that; should it ever be more, the larger ones are tried.
ALLOWANCES = (4.5e-5, 2e-4, 1e-3)


class Largest(CellStep):
    """Cut every change at one level: that at which what is cut off adds up to the price."""

    stage = "largest change"

    def __init__(self, problem: CellProblem, firmness: Array) -> None:
        super().__init__(problem, firmness)
        self.counts = problem.W > 0
        self.pairs = np.flatnonzero(np.triu(self.counts))
        self.price = problem.clipped.sum() / 2  # any would do; this one gives multipliers as large as for squares
        self.units, self.fall, self.rise = (
            M.take(self.pairs) for M in (self.outer, self.low - self.target, self.high - self.target)
        )
        self.least_level = (np.maximum(self.fall, -self.rise) / self.units).max(initial=0)  # that the bounds demand
        self.reach = np.where(self.counts, self.outer, 0)

    def _level(self, pull: Array) -> float:
        sizes = np.abs(np.minimum(np.maximum(pull, self.fall), self.rise)) / self.units
        order = np.argsort(-sizes)
        units = self.units[order]
        levels = (np.cumsum(units * np.abs(pull[order])) - self.price) / np.cumsum(units**2)  # if that many are cut
        return float(np.minimum(levels, sizes[order]).max(initial=self.least_level))

    def unbounded(self, R: Array) -> Array:
        pull = R - self.target
        most = self._level(pull.take(self.pairs)) * self.reach
        return np.where(self.counts, self.target + np.minimum(np.maximum(pull, -most), most), R)

    def distance(self, change: Array, W: Array) -> float:
        return float(np.abs(change).max(where=W > 0, initial=0))


class Level(Cellwise):
    """Only the largest change is wanted of this solve, so its matrix need not clear the floor."""

    step = Largest

    def floor(self, clearance: float, margin: float) -> Floor:
        return replace(super().floor(clearance, margin), need=-1.0, margin=1.0)


class LeastWorst(Solver):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.WORST

    def repair(self) -> Repair:
        return replace(self._within_level(None), task=self.task, solver=self)

    def at(self, clearance: float, margin: float = MARGIN, eps: float = np.inf) -> Array:
        return self._within_level(self.task.least + clearance).X

    def _within_level(self, min_eigenvalue: float | None) -> Repair:
        task = replace(self.task, goal=Goal(), start=None)
        if min_eigenvalue is not None:
            task = replace(task, min_eigenvalue=min_eigenvalue)
        counts = task.cell_weights() > 0  # a cell with no weight, such as an unknown one, may go anywhere
        np.fill_diagonal(counts, False)
        first = Level(replace(task, weights=counts.astype(float)), self.loop, self.choose).repair()
        level = np.abs(first.X - task.C).max(where=counts, initial=0)
        for allowance in ALLOWANCES:
            reach = np.where(counts, level + allowance, np.inf)
            limits = np.maximum(task.box[0], task.C - reach), np.minimum(task.box[1], task.C + reach)
            try:
                found = self.choose(replace(task, limits=limits), self.loop).repair()
            except Conflict:
                if allowance == ALLOWANCES[-1]:
                    raise
            else:
                break
        self.forced = found.case is Case.FORCED
        if allowance == ALLOWANCES[0]:
            return found
        text = f"The largest change may be up to {allowance:g} more than the least possible."
        return replace(found, notes=[*found.notes, Message(Kind.CAVEAT, text)])
