"""Unknown cells: keep the known ones if possible, then maximise the determinant (Dempster 1972)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....arrays import Array
from ....messages import Kind, Message
from ....solver import Status
from ..direct import Direct
from ..linalg.spectrum import exceeds
from ..proof import Conflict
from ..route import Repair, Route, Solver, Stopped
from ..task import TOUCHING, RepairKind, Task
from .chordal import chain_of_blocks, completed
from .determinant import LEAST_GAP, Determinant

# How far the end of the determinant's path may lie below the floor: for the known cells to stay, and to be accurate.
KEEPS_KNOWN_CELLS, ACCURATE = 10 * LEAST_GAP, 100 * LEAST_GAP
ROOM_FOR_PATH = LEAST_GAP  # above the floor, in which the path finds its very end
CLEARANCE_ENOUGH = 1e-11  # a completion this far above the floor is definite, and is left alone
CLOSE_ENOUGH = 1e-4  # a Newton decrement at which a stalled search has still found the maximum
# How firmly unknown cells are tied to their values, as a multiple of the least weight.
UNTIED, GIVE_WAY_FIRST, TIED = 0.0, 0.01, 1.0
APPROXIMATE = Message(Kind.CAVEAT, "The filled-in values are valid, but maximise the determinant only approximately.")


class Completion(Route):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.unknown is not None

    def repair(self) -> Repair:
        task, notes, multiplier = self.task, [], None
        assert task.unknown is not None
        known_cells_only = self.choose(_tied(task, task.C, task.unknown, UNTIED), self.loop)  # may raise `Conflict`
        free = task.unknown & ~task.locked

        X, maximised = self._maximise(task.impose(task.C), free, may_fail=True)
        if not maximised or not exceeds(X, task.least - KEEPS_KNOWN_CELLS):
            moved = self._with_known_cells_moved(known_cells_only)
            notes, multiplier, ending = list(moved.notes), moved.multiplier, self.loop.info
            X, maximised = self._maximise(moved.X, free, may_fail=False)
            self.loop.end_as(ending)
        accurate = exceeds(X, task.least - ACCURATE)
        if not (accurate and maximised):
            notes.append(APPROXIMATE)

        case = self.case()
        if not exceeds(X, task.least + min(task.clearance, CLEARANCE_ENOUGH)):
            closed = self.choose(_closing(task, X, free, accurate), self.loop).repair()
            X, case = closed.X, closed.case
            notes += closed.notes
        return Repair(X, case, _tied(task, X, task.unknown, GIVE_WAY_FIRST), notes=notes, multiplier=multiplier)

    def _with_known_cells_moved(self, solver: Solver) -> Repair:
        """Closing a last gap moves all cells a little. Other measures would mind that, so they leave room instead."""
        if self.task.goal.kind is not RepairKind.SQUARES and not solver.forced:
            with suppress(Conflict):
                roomy = replace(solver.task, min_eigenvalue=self.task.least + ROOM_FOR_PATH)
                return self.choose(roomy, self.loop).repair()
        return solver.repair()

    def _maximise(self, X: Array, free: Array, may_fail: bool) -> tuple[Array, bool]:
        """X with its free cells moved toward the largest determinant, and whether they got there."""
        if not free.any():
            return X, True
        if chain := chain_of_blocks(~free):
            blocks = (np.concatenate([separator, new]) for separator, new in chain)
            if may_fail and not all(exceeds(X[np.ix_(b, b)], self.task.least - KEEPS_KNOWN_CELLS) for b in blocks):
                return X, False
            filled = completed(X, chain)
            if np.array_equal(self.task.impose(filled), filled) and exceeds(filled, self.task.least - TOUCHING):
                self.loop.run(Direct(filled, self.loop.pars.eps))
                return filled, True
        search = Determinant(self.task, X, free, may_fail)
        info = self.loop.run(search, keep_best=False)
        if info.status is Status.STOPPED:
            raise Stopped(None, info)
        point = search.point
        if info.status is Status.SOLVED:
            polished = search.evaluate(point.y + search.direction)
            if polished.state is not None:
                point = polished
        return (
            point.state.X,
            search.is_within(CLOSE_ENOUGH),
        )


def _closing(task: Task, X: Array, free: Array, accurate: bool) -> Task:
    """X is within the last shift of being valid. This task closes the gap.

    A small one is closed by tying the unknown cells to their values. A tie across a larger one would pull the known
    cells along, so there they only start from them.
    """
    if accurate and task.goal.kind is not RepairKind.SQUARES:
        return Task(X, limits=task.limits, min_eigenvalue=task.min_eigenvalue)
    return _tied(task, X, free, TIED if accurate else UNTIED)


def _tied(task: Task, X: Array, cells: Array, strength: float) -> Task:
    """The task with nothing unknown: X's values stand in these cells, held by `strength` times the least weight."""
    task = replace(task, C=np.where(cells, X, task.C), unknown=None, start=None)
    if task.weights is None and strength == TIED:
        return task
    weights = task.cell_weights()
    return replace(task, weights=np.where(cells, strength * weights[weights > 0].min(), weights))
