"""What the iterative convex routes share: solving at a given floor, and what to try when the rules are tight."""

from abc import abstractmethod
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import ConvergenceError
from ...messages import Phrase, option
from ...solver import Info, Loop, Pars, Status
from .degeneracy.faces import face_basis, floor_for, without
from .route import MARGIN, TOUCHING, Chooser, Repair, Solver, Stopped
from .splitting.problem import CellProblem
from .task import Conflict, Floor, Start, Task

TELLING_MAXIT = 50  # running out of fewer iterations than this says nothing about the rules


class NoRoom(Exception):
    """A solve found that every valid answer has these null vectors."""

    def __init__(self, null: Array) -> None:
        self.null = null


class Run(NamedTuple):
    X: Array  # with its rules exact
    info: Info
    warm_start: Start
    problem: CellProblem | None = None  # if a cell-wise solver ran


class Nearest(Solver):
    """Solves one task at any number of floors, each time starting from the last answer."""

    def __init__(self, task: Task, loop: Loop, choose: Chooser) -> None:
        super().__init__(task, loop, choose)
        self.basis = face_basis(task)
        self.forced = self.basis is not None
        self.dip = 0.0  # how far eigenvalues may go below the floor, as null vectors were found only numerically
        self.warm_start = task.start

    @abstractmethod
    def run(self, floor: Floor, pars: Pars) -> Run:
        """Iterate at this floor from `self.warm_start`, however that ends."""

    def repair(self) -> Repair:
        """Clear the floor if the rules leave room for that; otherwise touch it."""
        X = self._above_floor()
        if X is None:
            self.warm_start, self.forced = None, True
            X = self.touching()
        return Repair(X, self.case(self.forced), self.task, solver=self)

    def _above_floor(self) -> Array | None:
        clearance = self.task.clearance
        margin = MARGIN if clearance else TOUCHING
        try:
            return self.at(clearance, margin)
        except Conflict:
            return None
        except ConvergenceError:
            if self._rules_may_be_too_tight(clearance + margin):
                return None
            raise

    def _rules_may_be_too_tight(self, clearance: float) -> bool:
        if self.task.limits is None or self.loop.pars.maxit < TELLING_MAXIT:
            return False
        try:
            self.choose(self.task.among(np.arange(len(self.task))), self.loop).at(clearance)
        except (Conflict, ConvergenceError):
            return True
        return False

    def at(self, clearance: float, margin: float = MARGIN, eps: float = np.inf) -> Array:
        """The answer with eigenvalues `clearance` above the task's least."""
        pars = replace(self.loop.pars, eps=min(eps, self.loop.pars.eps))
        while True:
            floor = self.floor(clearance, margin)
            started_elsewhere = self.warm_start is not None and self.warm_start is self.task.start
            try:
                return self._answer(self.run(floor, pars), floor)
            except NoRoom as found:
                self.basis = without(np.eye(len(self.task)) if self.basis is None else self.basis, found.null)
                self.forced, self.dip, self.warm_start = True, TOUCHING, None
            except ConvergenceError:
                if not started_elsewhere:  # a start from another task may be a bad one, and is now forgotten
                    raise

    def would_shrink(self, null: Array) -> bool:
        """Whether any of these null vectors is news."""
        return self.basis is None or without(self.basis, null).shape[1] < self.basis.shape[1]

    def floor(self, clearance: float, margin: float) -> Floor:
        return floor_for(self.task, self.basis, clearance, margin, self.dip)

    def is_valid(self, X: Array, floor: Floor) -> bool:
        return floor.cleared_by(X)

    def _answer(self, run: Run, floor: Floor) -> Array:
        X, info, warm_start, _ = run
        if info.status in (Status.SOLVED, Status.REGULARIZED):
            self.warm_start = warm_start
            return X
        self.warm_start = None
        if info.status is Status.STOPPED:
            raise Stopped(X if self.is_valid(X, floor) else None, info)
        if info.certificate is not None:
            raise Conflict(np.abs(info.certificate[: len(self.task)]))
        effort = f"{info.iterations} iterations (the residual is {info.residual:.1e})"
        raise ConvergenceError(f"The nearest matrix was not reached in {effort}.", info, cure=self._cure(info.status))

    def _cure(self, status: Status) -> Phrase:
        has_rules = self.task.limits is not None or not self.task.separable
        ending = ", or relax the tightest rules and weights." if has_rules else "."
        if status is Status.MAX_ITERATIONS:
            return "Raise ", option("maxit"), ending
        return "Rounding error is the limit: raise ", option("eps"), ending
