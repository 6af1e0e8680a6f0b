"""What every route provides."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from ...arrays import Array
from ...messages import Message
from ...solver import Info, Loop
from .direct import Direct
from .proof import Multiplier
from .task import Start, Task

ALLOWANCE = 9e-8  # how far above its clearance a solve aims, as making the rules exact costs some: 1e-7 in all

Chooser = Callable[[Task, Loop], "Solver"]


class Case(Enum):
    """What a route claims of its answer. `promise.py` holds it to that."""

    DEFINITE = auto()
    SINGULAR = auto()  # because the input was valid and singular, or the pure projection was asked for
    FORCED = auto()  # the rules are proved to allow no eigenvalue above the floor
    TOUCHING = auto()  # no answer with one was found, but nothing proves that there is none
    LOW_RANK = auto()  # singular, as was asked


@dataclass(frozen=True)
class Repair:
    X: Array  # on the correlation scale; the caller may overwrite it
    case: Case
    task: Task  # to solve again at a higher floor, if rounding needs room
    solver: "Solver | None" = None  # for that task, if one is already warm
    notes: list[Message] = field(default_factory=list)
    factorised: bool = False  # X has passed Cholesky above its floor, so that need not be paid for twice
    loadings: Array | None = None
    multiplier: Multiplier | None = None  # bounds the least cost


class Stopped(Exception):
    """The callback ended the solve. `X` is valid but not the nearest, or None if no valid matrix was reached."""

    def __init__(self, X: Array | None, info: Info, multiplier: Multiplier | None = None) -> None:
        self.X, self.info, self.multiplier = X, info, multiplier


class Route(ABC):
    def __init__(self, task: Task, loop: Loop, choose: Chooser) -> None:
        """`loop` reports the iterations. `choose` gives the route for a task that this one sets on its way."""
        self.task, self.loop, self.choose = task, loop, choose

    @staticmethod
    @abstractmethod
    def applies(task: Task) -> bool:
        """Whether this route can honour all that the task asks: its weights, limits, floor and unknown cells."""

    @abstractmethod
    def repair(self) -> Repair:
        """Run at least one search on the loop, or use `direct`. Raises `Conflict`, `Stopped` or `ConvergenceError`."""

    def case(self) -> Case:
        """The case of an answer that is as definite as the task asks."""
        return Case.SINGULAR if self.task.is_pure else Case.DEFINITE

    def direct(self, X: Array, case: Case, factorised: bool = False) -> Repair:
        """An answer that took no iterations. It still reaches the callback and the history.

        Its eigenvalues must exceed `task.least`, and should by `task.clearance`; `self.case()` is then its case.
        """
        self.loop.run(Direct(X, self.loop.pars.eps))
        return Repair(X, case, self.task, factorised=factorised)


class Solver(Route):
    """A route that can also answer at a higher floor, as rounding and completion need."""

    forced = False  # the rules allow nothing above `task.least`
    warm_start: Start | None = None  # where its last solve ended

    @abstractmethod
    def at(self, clearance: float, eps: float = np.inf) -> Array | None:
        """The answer with eigenvalues `clearance` above the task's least, as far as the rules leave room for that.

        None if no such matrix was found.
        """
