"""What each of the three convex methods provides: Newton on the dual, the interior-point method and splitting."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...messages import Message
from ...solver import Info, Loop
from .degeneracy.faces import Face
from .degeneracy.floor import Floor, Height
from .proof import Multiplier
from .route import Case
from .task import Start, Task

NEGLIGIBLE = (1, 0.1, 0.01, 0.001)  # shares of eps, tried in turn until the floor can spare a change of that size
LARGEST_NEGLIGIBLE = 1e-6


class Run(NamedTuple):
    """How a method's solve ended, whether or not it succeeded."""

    X: Array | None  # valid, with its rules exact; None if no such matrix was reached
    info: Info
    multiplier: Multiplier | None = None
    start: Start | None = None  # for a later solve to go on from
    case: Case | None = None  # if X is less definite than was asked
    notes: tuple[Message, ...] = ()


class Method(ABC):
    """Solves one task, at any number of heights."""

    def __init__(self, task: Task, face: Face | None, loop: Loop) -> None:
        self.task, self.face, self.loop = task, face, loop

    @abstractmethod
    def solve(self, height: Height, eps: float, start: Start | None) -> Run:
        """Raises `Conflict`, but only through the proof."""


def snapped(X: Array, onto: list[Array], task: Task, floor: Floor, eps: float) -> Array:
    """X, with the cells that differ negligibly from one of these matrices made equal to it."""
    for share in NEGLIGIBLE:
        moved, size = X, share * min(eps, LARGEST_NEGLIGIBLE)
        for values in onto:
            moved = np.where(np.abs(X - values) < size, values, moved)
        moved = task.impose(moved)
        if floor.cleared_by(moved):
            return moved
    return X
