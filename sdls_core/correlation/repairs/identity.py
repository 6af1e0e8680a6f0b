"""The eigenvalues of a correlation matrix average 1, so only the identity has none below 1."""

import numpy as np

from .numerics.spectrum import rounding_level
from .numerics.task import Task
from .route import Case, Repair, Route


class Identity(Route):
    @staticmethod
    def applies(task: Task) -> bool:
        if task.least < 1 - 2 * rounding_level(len(task)):
            return False
        identity = np.eye(len(task))
        return np.array_equal(task.impose(identity), identity)

    def repair(self) -> Repair:
        return self.direct(np.eye(len(self.task)), Case.FORCED)
