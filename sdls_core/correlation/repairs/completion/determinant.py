"""Newton's method on −log det(X + shift·I) over the unknown cells, with the shift brought down to zero.

The shift admits any start, and a completion that can only be singular. Bounds and a floor enter as barriers.
"""

from dataclasses import dataclass, replace

import numpy as np

from ....arrays import SUM_ROUNDING, TINY, Array
from ....solver import Point, Search, Status, line_search
from ..linalg.spectrum import exceeds, rounding_level
from ..task import Task, symmetric_from
from .curvature import Curvature, Terms

LEAST_GAP = 1e-6  # the path ends when X + shift·I is this close to singular
LEAST_BARRIER, LEAST_BARRIER_SHIFTED = 2e-8, 2e-6
BARRIER_FALL = 10
AMPLE_ROOM = 0.01  # a start this far inside its bounds and the cone needs no help
SHIFT_BASE, SHIFT_FACTOR = 0.1, 1.5  # otherwise the first shift is the base, plus this factor times the shortfall
SHIFT_FALL = 0.8  # the share of the gap that one lowering of the shift uses up
ROOM_TO_DROP_SHIFT = 0.1  # as a share of the gap
CENTRED = 0.3  # a Newton decrement below this is in the region of fast convergence


@dataclass(frozen=True)
class Inverses:
    X: Array
    terms: Terms

    def spectra(self) -> list[Array]:
        return [np.linalg.eigvalsh(self.X)]


class Determinant(Search):
    name = "newton (determinant)"
    stage = "minus the log determinant"
    tolerance = 1e-7
    follows_pars = False

    def __init__(self, task: Task, X: Array, unknown: Array, may_fail: bool) -> None:
        """With `may_fail`, end as infeasible once it is proved that the known cells must move."""
        self.task, self.may_fail = task, may_fail
        self.cells = np.nonzero(np.triu(unknown))
        self.low, self.high = (limit[self.cells] for limit in task.box)
        inset = np.minimum((self.high - self.low) / 4, AMPLE_ROOM)
        y = np.clip(X[self.cells], self.low + inset, self.high - inset)
        self.X = symmetric_from(y, self.cells, X.copy())

        self.barriers = int(np.isfinite(self.low).sum() + np.isfinite(self.high).sum())
        if task.least > 0:
            self.barriers += len(X)
        self.barrier = 1.0 if self.barriers else 0.0
        room = np.linalg.eigvalsh(self.X)[0] - task.least
        self.shift = 0.0 if room > AMPLE_ROOM else SHIFT_BASE - SHIFT_FACTOR * room

        self.curvature = Curvature(len(X), self.cells)
        self.count = 0
        self.proved_infeasible = False
        self.at_end_of_path = False
        self.step_is_accurate = True
        self._move_to(self.evaluate(y))

    def evaluate(self, y: Array) -> Point:
        """Outside the domain the value is infinite, and there is no projection."""
        self.count += 1
        X = symmetric_from(y, self.cells, self.X.copy())
        shift = self.shift - self.task.least
        slack = np.concatenate([y - self.low, self.high - y])
        if slack.min() <= 0 or not exceeds(X, rounding_level(len(X)) - shift):
            return Point(y, np.inf, np.zeros_like(y), np.inf, 0.0, None)
        logs = [(1.0, max(shift, 0.0))]  # each log det: its weight, and what is added to the diagonal
        if self.task.least > 0:
            logs.append((self.barrier, shift))
        value = -self.barrier * np.log(slack[np.isfinite(slack)]).sum()
        gradient = self.barrier * (1 / (self.high - y) - 1 / (y - self.low))
        terms, noise = [], SUM_ROUNDING * len(X)
        for weight, added in logs:
            M = X + added * np.eye(len(X))
            K = np.linalg.inv(M)
            K = (K + K.T) / 2
            terms.append((weight, K))
            value -= weight * np.linalg.slogdet(M)[1]
            gradient -= 2 * weight * K[self.cells]
            noise += SUM_ROUNDING * weight * np.trace(K)
        return Point(y, value, gradient, np.inf, noise, Inverses(X, terms))

    def _solve(self, point: Point, rhs: Array) -> Array:
        """Newton's system at the point."""
        from_bounds = self.barrier * ((point.y - self.low) ** -2 + (self.high - point.y) ** -2)
        solution, self.step_is_accurate = self.curvature.solve(point.state.terms, from_bounds, rhs)
        return solution

    def _move_to(self, point: Point) -> None:
        """Find the point's Newton step too, as the step's own length is the residual."""
        self.direction = self._solve(point, -point.gradient)
        self.point = replace(point, residual=float(np.sqrt(abs(point.gradient @ self.direction))))

    def _lower_shift(self, gap: float) -> Array:
        """Go along the path's tangent, most of the way to where it leaves the domain. Gives the cells there."""
        y, inverses = self.point.y, self.point.state
        shifted = inverses.terms if self.shift > self.task.least else inverses.terms[-1:]
        tangent = self._solve(self.point, np.sum([2 * weight * (K @ K)[self.cells] for weight, K in shifted], axis=0))
        # As the shift falls by t, the shifted matrix changes by t times this.
        change = symmetric_from(tangent, self.cells, -np.eye(len(self.X)))
        root = np.linalg.cholesky(inverses.terms[-1][1])
        rates = [-np.linalg.eigvalsh(root.T @ change @ root)[:1], tangent / (self.high - y), tangent / (self.low - y)]
        fall = min(SHIFT_FALL / max(np.concatenate(rates).max(), TINY), self.shift)
        if fall < SHIFT_FALL * gap:  # the cells had better stay
            self.shift = max(self.shift - SHIFT_FALL * gap, 0.0)
            return y
        self.shift -= fall
        return y + fall * tangent

    def _tighten(self) -> None:
        """From a centred point, lower the shift, or else the barrier."""
        room = np.linalg.eigvalsh(self.point.state.X)[0] - self.task.least
        y, gap = self.point.y, room + self.shift
        barrier_is_whole = self.barrier in (0, 1)
        if self.shift and room > ROOM_TO_DROP_SHIFT * gap:
            self.shift = 0.0
        elif self.shift and gap > LEAST_GAP and barrier_is_whole:
            most_to_gain = 2 * gap * (len(self.X) + self.barriers)  # the duality gap at a centred point
            self.proved_infeasible = self.may_fail and (most_to_gain < self.shift or self._inverse_refutes())
            y = self._lower_shift(gap)
        elif self.barrier > (LEAST_BARRIER_SHIFTED if self.shift else LEAST_BARRIER):
            self.barrier /= BARRIER_FALL
        else:
            self.at_end_of_path = True
        self._move_to(self.evaluate(y))

    def _inverse_refutes(self) -> bool:
        """Whether the inverse, without its unknown cells, is a definite S with ⟨S, X − floor⟩ < 0 for any filling."""
        X, (_, K) = self.point.state.X, self.point.state.terms[-1]
        S = symmetric_from(np.zeros_like(self.point.y), self.cells, K.copy())
        return bool(np.vdot(S, X) < (self.task.least - LEAST_GAP) * np.trace(S)) and exceeds(S)

    def advance(self) -> bool:
        if not self.step_is_accurate:  # the rest of the path is out of reach
            return False
        step = line_search(self.evaluate, self.point, self.direction)
        if step is not None:
            self._move_to(step.point)
        if self.at_end_of_path:
            return step is not None
        if step is None or self.point.residual < CENTRED * np.sqrt(self.barrier or 1):
            self._tighten()
        return True

    def is_within(self, tolerance: float) -> bool:
        """Whether the maximum is this near, by Newton's decrement."""
        return self.at_end_of_path and self.step_is_accurate and self.point.residual <= tolerance

    def verdict(self) -> Status | None:
        if self.proved_infeasible:
            return Status.INFEASIBLE
        return Status.SOLVED if self.is_within(self.tolerance) else None

    def primal(self, point: Point) -> Array:
        return point.state.X.flatten()

    def evaluations(self) -> int:
        return self.count
