"""(1 − α)C + αT for the least α that makes it valid (Higham, Strabić and Šego 2016). Locked cells stay as they are."""

import numpy as np

from ...arrays import Array
from ...errors import ImpossibleOption
from ...messages import option
from .degeneracy.faces import find_face
from .direct import Direct
from .linalg.spectrum import exceeds, rounding_level
from .route import Case, Repair, Solver
from .task import RepairKind, Task

WELL_INSIDE = 1e-6  # a target with smaller eigenvalues than this, above the floor, is not inverted
MOST_STEPS = 100  # of Newton, which takes a few, or halves its error each time where the blends only touch the cone


def _least_share(C: Array, T: Array, floor: float) -> float | None:
    """The least α up to 1 that lifts every eigenvalue to the floor, if there is one."""
    identity = np.eye(len(C))
    if np.array_equal(T, identity):
        smallest = min(np.linalg.eigvalsh(C)[0], floor)
        return None if floor > 1 else float((floor - smallest) / (1 - smallest or 1))
    if exceeds(T, floor + WELL_INSIDE):  # then it is one generalised eigenvalue
        inverse_root = np.linalg.inv(np.linalg.cholesky(T - floor * identity))
        smallest = min(np.linalg.eigvalsh(inverse_root @ (C - floor * identity) @ inverse_root.T)[0], 0)
        return float(-smallest / (1 - smallest))
    # The smallest eigenvalue is concave in α, so Newton's steps from 0 rise to its first root and never pass it.
    share, change = 0.0, T - C
    for _ in range(MOST_STEPS):
        values, vectors = np.linalg.eigh(C + share * change)
        shortfall, slope = floor - values[0], vectors[:, 0] @ change @ vectors[:, 0]
        if shortfall <= rounding_level(len(C)) / 4:
            return share
        if share == 1 or slope <= 0:
            break
        share = min(share + shortfall / slope, 1)
    return None


class Shrink(Solver):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.SHRINK

    def repair(self) -> Repair:
        task, level = self.task, rounding_level(len(self.task))
        C, T = task.shrinks_between()
        if exceeds(C, task.least + level):
            return self._found(C, self.case())
        if not task.least and exceeds(C, -level):
            return self._found(C, Case.SINGULAR)
        if (X := self.at(task.clearance)) is not None:
            return self._found(X, self.case())
        face = find_face(task)  # which raises if the locks conflict among themselves
        if (X := self.at(0.0)) is not None:
            return self._found(X, Case.TOUCHING if face is None else Case.FORCED)
        kept = "" if task.limits is None else " that keeps the locked cells"
        above = f" with no eigenvalue below {task.least:g}" if task.least else ""
        raise ImpossibleOption(
            f"No blend of the matrix and the target{kept} is valid{above}.",
            cure=("Choose another target, or leave out ", option("shrink_to"), " to let each cell move on its own."),
        )

    def _found(self, X: Array, case: Case) -> Repair:
        self.forced = case in (Case.FORCED, Case.TOUCHING)
        self.loop.run(Direct(X, self.loop.pars.eps))
        return Repair(X, case, self.task, solver=self)

    def at(self, clearance: float, eps: float = np.inf) -> Array | None:
        C, T = self.task.shrinks_between()
        rounding = rounding_level(len(C)) if clearance else 0
        share = _least_share(C, T, self.task.least + clearance + rounding)
        return None if share is None else self.task.impose(C + share * (T - C))
