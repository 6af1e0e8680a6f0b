"""What a semidefinite matrix S proves about a task, whichever method found it.

Write B for the box of locks, bounds and unit diagonal, within ±1, and φ for the task's least eigenvalue. Every valid X
lies in B and has ⟨S, X − φI⟩ ≥ 0. So:

- The most of ⟨S, X − φI⟩ / trace(S) over B bounds the Slater margin, the most that λmin(X) − φ can be. If that bound is
  negative, the rules conflict. If it is zero, they force X − φI to be singular.
- The least of cost(X) − ⟨S, X − φI⟩ over B bounds the cost of every valid matrix from below.

Both extremes are found cell by cell. S is made semidefinite here, so a method's error can weaken a claim, but cannot
make it false.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import ROUNDING, TINY, Array, norm
from .task import TOUCHING, RepairKind, Task

REFUTED = -TOUCHING / 4  # a Slater margin below this is a conflict. Above it, a matrix that touches the cone is near.
EXPOSING_MULTIPLES = 10.0 ** np.arange(-1, 9, 1.5)  # relative to the size of S
BISECTIONS = 32


class Conflict(Exception):
    """The rules cannot all hold, as the semidefinite S proves. Its diagonal scores each variable's part in that."""

    def __init__(self, S: Array) -> None:
        self.S = S


class Multiplier(NamedTuple):
    """A method's S, for the cost as `cost` defines it.

    If the method kept to a face of the cone, S is semidefinite only there. Adding enough of the face's exposing matrix
    makes it nearly so everywhere.
    """

    S: Array | Callable[[], Array]  # a function saves keeping the matrix, and must survive pickling
    exposing: Array | None = None

    def matrix(self) -> Array:
        return self.S() if callable(self.S) else self.S

    def candidates(self) -> Iterator[Array]:
        S = self.matrix()
        yield _semidefinite(S)
        if self.exposing is not None:
            for multiple in EXPOSING_MULTIPLES:
                yield _semidefinite(S + multiple * norm(S) / norm(self.exposing) * self.exposing)


def _semidefinite(S: Array) -> Array:
    """S with the smallest diagonal, among its shifts by t·I, that is semidefinite beyond doubt."""
    S = S.astype(float)
    S = (S + S.T) / 2
    if not np.isfinite(S).all():
        return np.zeros_like(S)
    values: Array = np.linalg.eigvalsh(S)
    shift = len(S) ** 0.5 * ROUNDING * float(np.abs(values).max()) - float(values[0])
    return S + shift * np.eye(len(S))


def _box(task: Task) -> tuple[Array, Array]:
    low, high = (np.clip(limit, -1, 1) for limit in task.box)
    np.fill_diagonal(low, 1)
    return low, high


def _room(S: Array, X: Array, floor: Array | float) -> float:
    """⟨S, X − floor⟩, where a number stands for that multiple of the identity."""
    at_floor = np.vdot(S, floor) if isinstance(floor, np.ndarray) else floor * np.trace(S)
    return float(np.vdot(S, X)) - float(at_floor)


def margin_bound_from(task: Task, S: Array) -> float:
    """The bound on the Slater margin, for an S that is known to be semidefinite."""
    low, high = _box(task)
    return _room(S, np.where(S > 0, high, low), task.least) / float(np.trace(S))


def margin_bound(task: Task, multiplier: Multiplier) -> float:
    """No matrix within the limits has a smallest eigenvalue more than this above the task's least.

    Raises `Conflict` if that leaves no valid matrix.
    """
    bound = 1 - task.least
    for S in multiplier.candidates():
        if np.trace(S) > TINY:
            bound = min(bound, margin_bound_from(task, S))
        if bound < REFUTED:
            raise Conflict(S)
    return bound


def forces_singular(task: Task, multiplier: Multiplier) -> bool:
    """Whether the rules are proved to allow no eigenvalue above the least, to within `TOUCHING`. Raises `Conflict`."""
    return margin_bound(task, multiplier) <= TOUCHING


def _weights(task: Task) -> Array:
    return task.cell_weights() if task.unknown is None else np.where(task.unknown, 0, task.cell_weights())


def cost(task: Task, X: Array) -> float:
    """What the task's measure minimises. The sums run over both triangles."""
    if task.goal.slopes is not None:
        return float(np.vdot(task.goal.slopes, X))
    change = X - task.C
    if task.goal.kind is RepairKind.WORST:
        return float(np.abs(change).max(where=_weights(task) > 0, initial=0))
    weighted = change if task.weights is None and task.unknown is None else _weights(task) * change
    return float(np.abs(weighted).sum() if task.goal.kind is RepairKind.TOTAL else np.vdot(weighted, change) / 2)


def lower_bound(task: Task, S: Array, floor: Array | float) -> float:
    """No matrix in B and above the floor costs less than this, if S is semidefinite."""
    (low, high), W = _box(task), _weights(task)
    if task.goal.kind is RepairKind.WORST:
        return _least_largest_change(task, S, floor, W > 0)
    favoured = np.where(S > 0, high, low)
    if task.goal.slopes is not None:
        X = np.where(task.goal.slopes < S, high, low)
    elif task.goal.kind is RepairKind.TOTAL:
        X = np.where(np.abs(S) > W, favoured, np.clip(task.C, low, high))
    else:
        X = np.where(W > 0, np.clip(task.C + S / np.where(W > 0, W, 1), low, high), favoured)
    return cost(task, X) - _room(S, X, floor)


def _least_largest_change(task: Task, S: Array, floor: Array | float, counts: Array) -> float:
    """The level below which ⟨S, X − φI⟩ is negative for every X in B that changes no cell by more."""
    (low, high), way = _box(task), np.sign(S)
    at_rest = np.where(counts, task.C, way)
    too_low, enough = cost(task, np.clip(task.C, low, high)), 1 + float(np.abs(task.C).max())
    for _ in range(BISECTIONS):
        level = (too_low + enough) / 2
        if _room(S, np.clip(at_rest + level * way * counts, low, high), floor) < 0:
            too_low = level
        else:
            enough = level
    return too_low


@dataclass(frozen=True)
class Evidence:
    """An answer's cost, and what is needed to bound the least cost. That takes a decomposition, so it waits."""

    task: Task
    cost: float
    multiplier: Multiplier | None  # without one, only the locks and bounds themselves give a bound

    def gap(self) -> float:
        """(cost − the lower bound) / cost."""
        if not self.cost:
            return 0.0
        bound = lower_bound(self.task, np.zeros_like(self.task.C), self.task.least)
        for S in self.multiplier.candidates() if self.multiplier else ():
            bound = max(bound, lower_bound(self.task, S, self.task.least))
        return max(1 - bound / self.cost, 0.0)
