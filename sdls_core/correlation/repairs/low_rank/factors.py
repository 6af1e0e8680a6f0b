"""The nearest factor model: X = LLᵀ + D, where the diagonal D holds each variable's own variance."""

import numpy as np

from ....arrays import Array
from ..linalg.spectrum import rounding_level
from ..route import Case
from ..task import RepairKind, Task
from .fitted import Fitted
from .loadings import Loadings, Misfit

LEAST_OWN_AT_START = 0.05  # a variable that starts with no variance of its own would never get any


class FactorModel(Fitted):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.FACTORS and len(task) > 0

    def search(self, misfit: Misfit, L: Array) -> Loadings:
        task = self.task
        own = np.sqrt(np.maximum(1 - np.square(L).sum(axis=1), LEAST_OWN_AT_START))
        # Every own variance stays above the floor, and so every eigenvalue does.
        least_own = task.least + task.clearance + (0 if task.is_pure else rounding_level(len(task)))
        length = np.sqrt(max(1 - least_own, 0))
        return Loadings(misfit, np.column_stack([L, own]), L.shape[1], length, self.loop.pars.eps)

    def is_proved_best(self, misfit: Misfit, L: Array) -> bool:
        return False  # short of an exact fit, no proof is known

    def claim(self) -> Case:
        return Case.FORCED if self.task.least == 1 else self.case()
