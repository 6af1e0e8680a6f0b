"""The eigenvalues of a correlation matrix average 1, so only the identity has none below 1."""

import numpy as np

from .linalg.spectrum import rounding_level
from .route import Case, Repair, Route
from .task import Task


class Identity(Route):
    @staticmethod
    def applies(task: Task) -> bool:
        if task.least < 1 - 2 * rounding_level(len(task)):
            return False
        identity = np.eye(len(task))
        return np.array_equal(task.impose(identity), identity)

    def repair(self) -> Repair:
        return self.direct(np.eye(len(self.task)), Case.FORCED)
