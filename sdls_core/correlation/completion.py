"""Unknown cells: keep the known ones if possible, then maximise the determinant (Dempster 1972)."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import ROUNDING, Array
from ..solver.info import Status
from ..solver.line_search import line_search
from ..solver.linear_algebra import DENSE_ORDER, NewtonSystem, cholesky_solver
from ..solver.loop import Loop, Search
from ..solver.point import Hessian, Operator, Point
from .nearest import CUSHION, Nearest, Stopped
from .spectrum import exceeds, rounding_level
from .task import Task, symmetric_from

THINNEST = 1e-6  # the path ends when X + shift·I is this close to singular
LEAST_BARRIER = 2e-8


@dataclass(frozen=True)
class Inverses:
    X: Array
    terms: list[tuple[float, Array]]  # the weight and the inverse matrix of each log det

    def spectra(self) -> list[Array]:
        return [np.linalg.eigvalsh(self.X)]


class Determinant(Search):
    """Newton's method on −log det(X + shift·I) over the unknown cells, with the shift brought down to zero.

    The shift admits any start, and a completion that can only be singular. Bounds and a floor enter as barriers.
    """

    name, stage, tolerance = "newton (determinant)", "minus the log determinant", 1e-7

    def __init__(self, task: Task, X: Array, unknown: Array, may_fail: bool) -> None:
        self.task, self.may_fail, self.cells = task, may_fail, np.nonzero(np.triu(unknown))
        self.low, self.high = (limit[self.cells] for limit in task.box)
        inset = np.minimum((self.high - self.low) / 4, 0.01)
        y = np.clip(X[self.cells], self.low + inset, self.high - inset)
        self.X = symmetric_from(y, self.cells, X.copy())
        self.barriers = int(np.isfinite(self.low).sum() + np.isfinite(self.high).sum()) + len(X) * (task.least > 0)
        self.barrier = 1.0 if self.barriers else 0.0
        room = np.linalg.eigvalsh(self.X)[0] - task.least
        self.shift = 0.0 if room > 0.01 else 0.1 - 1.5 * room
        self.exact = len(y) <= DENSE_ORDER  # else conjugate gradients must do, and cannot follow the path as far
        self.thinnest = THINNEST if self.exact else 2e-3
        self.count, self.system, self.hopeless, self.last = 0, NewtonSystem(), False, False
        self._arrive(self.evaluate(y))

    def evaluate(self, y: Array) -> Point:
        self.count += 1
        X, shift = symmetric_from(y, self.cells, self.X.copy()), self.shift - self.task.least
        slack = np.concatenate([y - self.low, self.high - y])
        logs = [(1.0, max(shift, 0.0))] + [(self.barrier, shift)] * (self.task.least > 0)
        if slack.min() <= 0 or not exceeds(X, rounding_level(len(X)) - shift):
            return Point(y, np.inf, np.zeros_like(y), np.inf, 0.0, None)
        value = -self.barrier * np.log(slack[np.isfinite(slack)]).sum()
        gradient = self.barrier * (1 / (self.high - y) - 1 / (y - self.low))
        terms, noise = [], 8 * ROUNDING * len(X)
        for weight, added in logs:
            M = X + added * np.eye(len(X))
            K = np.linalg.inv(M)
            terms.append((weight, (K + K.T) / 2))
            value -= weight * np.linalg.slogdet(M)[1]
            gradient -= 2 * weight * terms[-1][1][self.cells]
            noise += 8 * ROUNDING * weight * np.trace(K)
        return Point(y, value, gradient, np.inf, noise, Inverses(X, terms))

    def _arrive(self, point: Point) -> None:
        """Stand at the point, with its Newton step; the step's own length is the residual."""
        (i, j), terms, H = self.cells, point.projection.terms, np.zeros_like(self.X)

        def times(v: Array) -> Any:
            return sum(2 * weight * (K @ symmetric_from(v, self.cells, H) @ K)[i, j] for weight, K in terms)

        def factorise(shift: Array) -> Operator | None:
            if not self.exact:
                return None
            M: Any = sum(2 * w * (K[i][:, i] * K[j][:, j] + K[i][:, j] * K[j][:, i]) for w, K in terms)
            return cholesky_solver(M, shift)

        diagonal: Any = sum(2 * weight * (K[i, i] * K[j, j] + K[i, j] ** 2) for weight, K in terms)
        walls = self.barrier * ((point.y - self.low) ** -2 + (self.high - point.y) ** -2)
        units = 1 / np.sqrt(diagonal + walls)
        self.direction = self.system.solve(
            Hessian(times, diagonal, factorise), walls, -point.gradient, 1e-4 if self.exact else 1e-2, units
        )
        self.point = replace(point, residual=float(np.sqrt(abs(point.gradient @ self.direction))))

    def _tighten(self) -> None:
        """From a centred point, lower the shift, or else the barrier."""
        room = np.linalg.eigvalsh(self.point.projection.X)[0] - self.task.least
        gap = room + self.shift
        if self.shift and room > 0.1 * gap:
            self.shift = 0.0
        elif self.shift and gap > self.thinnest and self.barrier in (0, 1):
            # At a centred point no completion has more room than this.
            self.hopeless = self.may_fail and 2 * gap * (len(self.X) + self.barriers) < self.shift
            self.shift = max(self.shift - 0.8 * gap, 0.0)
        elif self.barrier > LEAST_BARRIER * (100 if self.shift else 1):
            self.barrier /= 10
        else:
            self.last = True
        self._arrive(self.evaluate(self.point.y))

    def advance(self) -> bool:
        found = line_search(self.evaluate, self.point, self.direction)
        if found:
            self._arrive(found[0])
        if not self.last and (not found or self.point.residual < 0.3 * np.sqrt(self.barrier or 1)):
            self._tighten()
            return True
        return bool(found)

    def verdict(self) -> Status | None:
        if self.hopeless:
            return Status.INFEASIBLE
        return Status.SOLVED if self.last and self.point.residual <= self.tolerance else None

    def primal(self, point: Point) -> Array:
        return point.projection.X.flatten()

    def evaluations(self) -> int:
        return self.count


def _maximise(task: Task, X: Array, unknown: Array, loop: Loop, may_fail: bool) -> tuple[Array, Status]:
    if not unknown.any():
        return X, Status.SOLVED
    search = Determinant(task, X, unknown, may_fail)
    info = loop.run(search, keep_best=False)
    if info.status is Status.STOPPED:
        raise Stopped(None, info)
    point = search.point
    if info.status is Status.SOLVED and (polished := search.evaluate(point.y + search.direction)).projection:
        point = polished
    return point.projection.X, Status.SOLVED if search.last and search.point.residual < 1e-4 else info.status


def complete(task: Task, unknown: Array, cushion: float, loop: Loop, notes: list[str]) -> tuple[Array, bool]:
    """The answer, and whether the rules force it to be singular. `task.C` holds zeros in the unknown cells."""
    loose = Nearest(anchored(task, task.C, unknown, 0.0), loop)
    unknown = unknown & ~task.locked
    X, status = _maximise(task, task.impose(task.C), unknown, loop, may_fail=True)
    if not exceeds(X, task.least - 10 * THINNEST) or status is not Status.SOLVED:
        X, status = _maximise(task, loose.solve(cushion), unknown, loop, may_fail=False)
    rough = not exceeds(X, task.least - 100 * THINNEST)
    if rough or status is not Status.SOLVED:
        notes.append("The filled-in values are valid, but maximise the determinant only approximately.")
    if exceeds(X, task.least + min(cushion, CUSHION / 1e3)):
        return X, False
    # X is within the last shift of being valid. A small gap is closed by tying the unknown cells to their values;
    # a tie across a larger one would pull the known cells along, so there they only start from them.
    last = Nearest(anchored(task, X, unknown, 0.0 if rough else 1.0), loop)
    return last.solve(cushion), last.forced


def anchored(task: Task, X: Array, unknown: Array, strength: float) -> Task:
    """The task with X's values in the unknown cells, held there by `strength` times the least weight."""
    if task.weights is None and strength == 1:
        return replace(task, C=np.where(unknown, X, task.C))
    weights = task.cell_weights()
    weights = np.where(unknown, strength * weights[weights > 0].min(), weights)
    return replace(task, C=np.where(unknown, X, task.C), weights=weights)
