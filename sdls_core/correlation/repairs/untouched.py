"""Input that needs no solve, found for the price of a Cholesky factorisation."""

import numpy as np

from ...arrays import Array
from .linalg.spectrum import exceeds, rounding_level
from .route import Case, Repair, Route
from .task import Task


def _within_limits(task: Task) -> Array:
    """The matrix nearest to C that obeys the locks and bounds, valid or not."""
    return task.C if task.limits is None else task.impose(task.C)


class AlreadyDefinite(Route):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.unknown is None and exceeds(_within_limits(task), task.least + rounding_level(len(task)))

    def repair(self) -> Repair:
        return self.direct(_within_limits(self.task).copy(), self.case(), factorised=True)


class AlreadySingular(Route):
    @staticmethod
    def applies(task: Task) -> bool:
        if task.unknown is not None or task.least:
            return False
        obeys_limits = task.limits is None or np.array_equal(task.impose(task.C), task.C)
        return obeys_limits and exceeds(task.C, -rounding_level(len(task)))

    def repair(self) -> Repair:
        return self.direct(self.task.C.copy(), Case.SINGULAR)
