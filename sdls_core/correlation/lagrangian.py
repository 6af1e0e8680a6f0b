"""An augmented Lagrangian with Newton steps, for small problems and for those that splitting finds hard.

The cone and the bounds each have a multiplier and share a penalty σ (Rockafellar 1976; Zhao, Sun and Toh 2010).
"""

import numpy as np

from ..arrays import ROUNDING, Array, norm
from ..solver.line_search import line_search
from ..solver.linear_algebra import NewtonSystem, cholesky_solver
from ..solver.point import Hessian, Operator, Point
from .cellwise import ROOT2, CellSearch, Pressure
from .spectrum import Derivative
from .task import Floor, Task, symmetric_from


class Lagrangian(CellSearch):
    name = "newton (augmented Lagrangian)"

    def __init__(self, task: Task, floor: Floor, eps: float, earlier: CellSearch | None) -> None:
        super().__init__(task, floor, eps)
        self.system, self.damping = NewtonSystem(), 1.0
        self.before, self.inner = np.inf, 0  # the infeasibility at the last update, and the steps since
        self.cone, self.bounds, y = (
            np.zeros_like(task.C),
            np.zeros_like(self.w),
            np.clip(self.target, self.low, self.high),
        )
        if earlier is not None:
            self.cone, self.bounds, y = earlier.point.projection.cone, earlier.point.projection.bounds, earlier.point.y
        self.point = self.evaluate(y)

    def evaluate(self, y: Array) -> Point:
        clipping, lift = self.clip(self.above_floor(y) - self.cone / self.sigma)
        shifted = y + self.bounds / self.sigma
        cone, bounds = self.sigma * lift, self.sigma * (shifted - np.clip(shifted, self.low, self.high))
        pull = self.w * (y - self.target)
        gradient = pull - ROOT2 * cone[self.cells] + bounds
        value = 0.5 * (pull @ (y - self.target) + (norm(cone) ** 2 + bounds @ bounds) / self.sigma)
        broken = np.hypot(norm((cone - self.cone) / self.outer), norm((bounds - self.bounds) / self.unit)) / self.sigma
        blur = ROUNDING * np.abs(clipping.eigenvalues).max()  # σ magnifies this error in the gradient
        imbalance = ROOT2 * norm(np.maximum(np.abs(gradient) - blur * self.sigma, 0) / self.firmness / self.unit)
        noise = 8 * (ROUNDING * value + blur * np.abs(cone.diagonal()).sum())
        pressure = Pressure(clipping, cone, bounds, broken, imbalance)
        return Point(y, value, gradient, max(broken, imbalance), noise, pressure)

    def _hessian(self) -> Hessian:
        pressure, n = self.point.projection, len(self.task)
        derivative = Derivative(pressure.clipping, single=n >= 100 and self.sigma < 1e4 * self.firmness.min())
        own = self.w + self.sigma * (1 + (pressure.bounds != 0))
        H = np.zeros((n, n), derivative.Q.dtype)

        def times(v: Array) -> Array:
            return own * v - self.sigma * derivative.of_matrix(symmetric_from(v, self.cells, H), *self.cells)

        def factorise(shift: Array) -> Operator | None:
            M = derivative.between(*self.cells)
            return None if M is None else cholesky_solver(-self.sigma * M, own + shift)

        return Hessian(times, own - self.sigma * derivative.own_effect(*self.cells), factorise)

    def _update_multipliers(self) -> None:
        """A larger σ speeds up the updates and slows down Newton: balance the two."""
        pressure = self.point.projection
        if pressure.infeasibility > max(0.2 * self.before, 1e-14) and self.inner < 6:
            self.sigma = min(3 * self.sigma, 1e15)
        elif self.inner >= 12:
            self.sigma /= 3
        self.cone, self.bounds, self.before, self.inner = pressure.cone, pressure.bounds, pressure.infeasibility, 0
        self.point = self.evaluate(self.point.y)

    def advance(self) -> bool:
        pressure = self.point.projection
        unsettled = min(pressure.imbalance, 10 * norm(self.point.gradient / self.unit) / np.sqrt(self.sigma))
        if unsettled <= pressure.infeasibility or self.inner >= 30:
            self._update_multipliers()
        point, self.inner = self.point, self.inner + 1
        if not point.gradient.any():
            return True
        shift = self.damping * min(1.0, norm(point.gradient)) * (self.w == 0) + 1e-14 * self.sigma
        accuracy = 1e-3 if self.system.hard and len(self.task) < 60 else 0.05
        direction = self.system.solve(self._hessian(), shift, -point.gradient, accuracy, 1 / np.sqrt(self.firmness))
        if found := line_search(self.evaluate, point, direction):
            self.point, length = found
            self.damping = min(max(self.damping * (0.3 if length >= 1 else 5), 1e-6), 1e3)
        else:
            self._update_multipliers()
        return True
