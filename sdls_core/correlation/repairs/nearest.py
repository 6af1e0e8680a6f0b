"""What the least-squares routes share: solving at a given floor, and what to try when the rules are tight."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...arrays import Array
from ...errors import ConvergenceError
from ...messages import Kind, Message, Phrase, option
from ...solver import Info, Loop, Pars, Status
from .numerics.face import face_basis, floor_for, nearly_singular_part
from .numerics.task import Conflict, Floor, Task
from .route import Chooser, Repair, Route, Stopped

MARGIN = 9e-8  # how far above its clearance a solve aims, as making the rules exact costs some: 1e-7 in all
TOUCHING = 1e-9  # how far below the floor an eigenvalue may lie when the rules leave no room at all
MOST_EXACT_ORDER = 60  # up to here Newton's systems are factorised, and nearly singular blocks do no harm
TELLING_MAXIT = 50  # running out of fewer iterations than this says nothing about the rules
APPROXIMATED = Message(
    Kind.CAVEAT,
    "A locked block is nearly singular and was treated as singular, so cells may lie up to about 0.003 from "
    "the very nearest matrix.",
)


@dataclass(frozen=True)
class Attempt:
    """One way to treat the locked blocks, and the failure after which the next way is tried."""

    gives_way_to: tuple[type[Exception], ...]
    as_singular: bool = False
    most_iterations: int | None = None


# Solvers can crawl when a large problem has a nearly singular locked block. These are the ways to deal with one.
# The smooth dual usually copes, within this many iterations.
BRIEFLY_EXACT = Attempt(gives_way_to=(ConvergenceError,), most_iterations=45)
# Keep the block's nearly null directions uncorrelated with the rest. That cures the crawl, and moves a cell by about
# the root of their eigenvalue. But it is one more rule, so a conflict that it meets proves nothing.
AS_SINGULAR = Attempt(gives_way_to=(Conflict,), as_singular=True)
EXACT = Attempt(gives_way_to=())


class Run(NamedTuple):
    X: Array  # with its rules exact
    info: Info
    warm_start: Any


class Nearest(Route):
    """Solves one task at any number of floors, each time starting from the last answer."""

    attempts_if_nearly_singular: tuple[Attempt, ...] = (AS_SINGULAR, EXACT)

    def __init__(self, task: Task, loop: Loop, choose: Chooser) -> None:
        super().__init__(task, loop, choose)
        self.basis = face_basis(task)
        self.forced = self.basis is not None  # the rules allow nothing above `task.least`
        self.nearly_null = None
        if len(task) > MOST_EXACT_ORDER and task.limits is not None and not self.forced:
            self.nearly_null = nearly_singular_part(task)
        self.attempts = [EXACT] if self.nearly_null is None else list(self.attempts_if_nearly_singular)
        self.warm_start: Any = None

    @abstractmethod
    def run(self, floor: Floor, pars: Pars, most_iterations: int | None) -> Run:
        """Iterate at this floor from `self.warm_start`, however that ends."""

    @property
    def notes(self) -> list[Message]:
        return [APPROXIMATED] if self.attempts[0].as_singular else []

    def repair(self) -> Repair:
        """Clear the floor if the rules leave room for that; otherwise touch it."""
        X = self._above_floor()
        if X is None:
            self.warm_start, self.forced = None, True
            X = self.touching()
        return Repair(X, self.case(self.forced), self.task, solver=self, notes=self.notes)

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

    def touching(self) -> Array:
        """The answer whose eigenvalues may dip just below the floor. A `Conflict` here is a real one."""
        return self.at(-TOUCHING, TOUCHING / 2)

    def at(self, clearance: float, margin: float = MARGIN, eps: float = np.inf) -> Array:
        """The answer with eigenvalues `clearance` above the task's least, by the first attempt that succeeds."""
        pars = replace(self.loop.pars, eps=min(eps, self.loop.pars.eps))
        while True:
            attempt = self.attempts[0]
            try:
                floor = (
                    self._singular_floor(clearance, margin) if attempt.as_singular else self.floor(clearance, margin)
                )
                return self._answer(self.run(floor, pars, attempt.most_iterations), floor)
            except attempt.gives_way_to:
                del self.attempts[0]  # it would fail at other floors too

    def floor(self, clearance: float, margin: float) -> Floor:
        return floor_for(self.task, self.basis, clearance, margin)

    def _singular_floor(self, clearance: float, margin: float) -> Floor:
        assert self.nearly_null is not None
        floor = floor_for(self.task, face_basis(self.task, self.nearly_null), clearance, margin)
        return replace(floor, aim=floor.aim + self.nearly_null, need=floor.need + self.nearly_null / 2)

    def is_valid(self, X: Array, floor: Floor) -> bool:
        return floor.cleared_by(X)

    def _answer(self, run: Run, floor: Floor) -> Array:
        X, info, warm_start = run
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
