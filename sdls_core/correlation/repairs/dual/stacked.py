"""Newton on the dual for small plain repairs, on a whole stack of matrices at once.

At this size Python's own time outweighs the arithmetic. So the Hessian is formed and solved directly, every step is a
full one, and the iterations are reported afterwards. A matrix on which that does not converge gets the general method.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ....arrays import TINY, Array
from ....solver import Pars, Point, Search, Status
from ..degeneracy.floor import Height
from ..linalg.spectrum import PsdProjection
from ..method import Run
from ..proof import Multiplier
from ..task import DualStart, NewtonPath, RepairKind, Start, Task
from .cell_dual import sketch, with_unit_diagonal
from .method import SmoothDual, multiplier_at, plain_floor

LARGEST_ORDER = 24  # the Hessian costs n⁴
MOST_STEPS = 10
HIGHEST_FLOOR = 0.99  # at 1 only the identity is left
RIDGE = 1e-9  # for a Hessian that is singular
LARGEST_ENTRY = 10  # beyond this the input is badly scaled, and steps need a line search


def is_small_and_plain(task: Task, pars: Pars) -> bool:
    is_plain = task.weights is None and task.limits is None and task.unknown is None
    is_plain &= task.least < HIGHEST_FLOOR
    is_newton = pars.method == "newton" and not pars.reg and pars.maxit >= MOST_STEPS
    return is_plain and is_newton and task.goal.kind is RepairKind.SQUARES and 0 < len(task) <= LARGEST_ORDER


def with_paths(tasks: Sequence[Task], pars: Pars) -> list[Task]:
    """Small plain tasks of one size and floor, each with its iterations as its start."""
    level = plain_floor(tasks[0], tasks[0].clearance).aim
    paths = newton_paths(np.stack([task.C for task in tasks]), float(level), pars.eps)
    return [replace(task, start=path) for task, path in zip(tasks, paths)]


def newton_paths(C: Array, level: float, eps: float) -> list[NewtonPath]:
    count, n, _ = C.shape
    b, diagonal = 1 - level, np.arange(n)
    tolerance = eps * max(1.0, b * n**0.5)
    paths = [NewtonPath(level, tolerance, []) for _ in range(count)]
    going = np.flatnonzero(np.abs(C).max(axis=(1, 2)) <= LARGEST_ENTRY)
    Z, y = C[going], np.zeros((len(going), n))
    for _ in range(MOST_STEPS + 1):
        Z[:, diagonal, diagonal] = b + y
        values, Q = np.linalg.eigh(Z)
        kept = np.maximum(values, 0)
        gradient = (np.square(Q) @ kept[:, :, None])[:, :, 0] - b
        residuals = np.sqrt(np.square(gradient).sum(axis=1))
        duals = (np.square(kept) / 2 - b * y).sum(axis=1)
        for at, *iterate in zip(going.tolist(), y, duals.tolist(), gradient, residuals.tolist(), values, Q):
            paths[at].iterates.append(iterate)
        unsolved = residuals > tolerance
        if not unsolved.all():
            if not unsolved.any():
                break
            going, Z, y, gradient, values, Q = (each[unsolved] for each in (going, Z, y, gradient, values, Q))
        y = y - np.linalg.solve(_hessians(values, Q), gradient[:, :, None])[:, :, 0]
    return paths


def _hessians(values: Array, Q: Array) -> Array:
    """Σ Ωₐᵦ·QᵢₐQᵢᵦQⱼₐQⱼᵦ, where Ω holds the slopes of max(λ, 0) between two eigenvalues (Qi and Sun 2006)."""
    count, n = values.shape
    kept, sizes = np.maximum(values, 0), np.abs(values) + TINY
    slopes = (kept[:, :, None] + kept[:, None, :]) / (sizes[:, :, None] + sizes[:, None, :]) + RIDGE
    products = (Q[:, :, :, None] * Q[:, :, None, :]).reshape(count, n, n * n)
    return products * slopes.reshape(count, 1, n * n) @ products.transpose(0, 2, 1)


class Decomposed(NamedTuple):
    values: Array
    Q: Array

    def spectra(self) -> list[Array]:
        return [self.values.copy()]


class Replay(Search):
    """Reports iterations that have been made already."""

    name = "newton"
    point: Point[Decomposed]

    def __init__(self, path: NewtonPath) -> None:
        self.path, self.tolerance, self.steps = path, path.tolerance, 0
        self.advance()

    def advance(self) -> bool:
        y, value, gradient, residual, values, Q = self.path.iterates[self.steps]
        self.point = Point(y, value, gradient, residual, 0.0, Decomposed(values, Q))
        self.steps += 1
        return True

    def verdict(self) -> Status | None:
        return Status.SOLVED if self.steps == len(self.path.iterates) else None

    def primal(self, point: Point[Decomposed]) -> Array:
        return (PsdProjection(*point.state).matrix() + self.path.level * np.eye(len(point.y))).ravel()

    def evaluations(self) -> int:
        return self.steps


class SmallDual(SmoothDual):
    def solve(self, height: Height, eps: float, start: Start | None) -> Run:
        task, floor = self.task, plain_floor(self.task, height.clearance)
        if isinstance(start, DualStart):
            return super().solve(height, eps, start)
        path = start if isinstance(start, NewtonPath) else newton_paths(task.C[None], float(floor.aim), eps)[0]
        if not path.is_solved:
            return super().solve(height, eps, None)
        replay = Replay(path)
        info, y = self.loop.run(replay), replay.point.y.copy()
        X = with_unit_diagonal(PsdProjection(*replay.point.state), 1 - path.level)
        multiplier = Multiplier(partial(multiplier_at, Task(task.C), floor, y))
        return Run(X, info, multiplier, DualStart(np.arange(len(y)) * (len(y) + 1), y, sketch(task.C)))
