"""An augmented Lagrangian with Newton steps, for small problems and for those that splitting finds hard.

The cone and the bounds each have a multiplier and share a penalty σ (Rockafellar 1976; Zhao, Sun and Toh 2010).
The unknowns y are the cells of DXD that may move.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import ROUNDING, SUM_ROUNDING, Array, norm
from ....solver import Hessian, NewtonSystem, Operator, Point, cholesky_solver, line_search
from ..linalg.spectrum import SINGLE_PRECISION_FROM, Derivative
from ..task import CellStart, symmetric_from
from .cells import CellSearch, Multipliers
from .problem import CellProblem
from .prox import Squares

ROOT2 = np.sqrt(2)  # a cell and its mirror are one unknown, of this length
FIRST_PENALTY = 3.0  # σ, relative to a typical weight
# σ rises if an update of the multipliers gained too little while Newton had it easy, and falls if Newton had it hard.
WANTED_GAIN, NOISE = 0.2, 1e-14  # in the infeasibility
FEW_STEPS, MANY_STEPS, MOST_STEPS = 6, 12, 30  # of Newton, between two updates
PENALTY_CHANGE, LARGEST_PENALTY = 3, 1e15
GRADIENT_WEIGHT = 10  # the inner solve has settled when this times its scaled gradient is below the infeasibility
LARGEST_SINGLE_PENALTY = 1e4  # relative to the least weight; beyond it single precision loses the weights
# A cell with no weight has no curvature, so its step is damped: less after a full step, more after a short one.
DAMPING_FALL, DAMPING_RISE, LEAST_DAMPING, MOST_DAMPING = 0.3, 5, 1e-6, 1e3
ACCURACY, FACTORISED_ACCURACY, MOST_FACTORISED_ORDER = 0.05, 1e-3, 60  # of a Newton step


@dataclass(frozen=True)
class WithBounds(Multipliers):
    bounds: Array


class Lagrangian(CellSearch):
    name = "newton (augmented Lagrangian)"
    stage = Squares.stage

    def __init__(self, problem: CellProblem, eps: float, start: CellStart | None) -> None:
        """The problem has no auxiliary variables."""
        super().__init__(problem, eps)
        task, self.aim = problem.task, problem.aim
        if start is not None and len(start.cone) != self.n:
            start = None
        self.scaling = np.ones(self.n) if start is None else start.scaling
        scale = problem.scales * np.sqrt(self.scaling)
        self.outer, self.basis = np.outer(scale, scale), problem.scaled_basis(scale)
        self.pairs = np.nonzero(np.triu(problem.free))
        self.unit = ROOT2 * self.outer[self.pairs]  # an unknown is its correlation times this
        self.target, self.low, self.high = (M[self.pairs] * self.unit for M in (task.C, *task.box))
        self.w, self.positive_w = (
            W[self.pairs] / self.outer[self.pairs] ** 2
            for W in (problem.W, np.maximum(problem.W, problem.least_weight))
        )
        self.ruled = task.impose(task.C)  # supplies the diagonal and the locks

        self.sigma, self.system, self.damping = FIRST_PENALTY, NewtonSystem(), 1.0
        self.infeasibility_at_update, self.steps_since_update = np.inf, 0
        X, S = (task.C, np.zeros_like(task.C)) if start is None else (start.above + self.aim, start.cone)
        y, self.cone = np.clip(X[self.pairs] * self.unit, self.low, self.high), S / self.outer
        # A bound's multiplier takes up whatever pushes its cell against it.
        pushed = y + (ROOT2 * self.cone[self.pairs] - self.w * (y - self.target)) / self.sigma
        self.bounds = self.sigma * (pushed - np.clip(pushed, self.low, self.high))
        self.point = self.evaluate(y)

    def evaluate(self, y: Array) -> Point:
        projection, lift = self.clip((self._matrix(y) - self.aim) * self.outer - self.cone / self.sigma, self.basis)
        shifted = y + self.bounds / self.sigma
        cone, bounds = self.sigma * lift, self.sigma * (shifted - np.clip(shifted, self.low, self.high))
        pull = self.w * (y - self.target)
        gradient = pull - ROOT2 * cone[self.pairs] + bounds
        value = 0.5 * (pull @ (y - self.target) + (norm(cone) ** 2 + bounds @ bounds) / self.sigma)

        outside_cone = norm((cone - self.cone) / self.outer)
        outside_bounds = norm((bounds - self.bounds) / self.unit)
        infeasibility = np.hypot(outside_cone, outside_bounds) / self.sigma
        eigenvalue_error = ROUNDING * np.abs(projection.eigenvalues).max()  # σ magnifies it in the gradient
        beyond_error = np.maximum(np.abs(gradient) - eigenvalue_error * self.sigma, 0)
        imbalance = ROOT2 * norm(beyond_error / self.positive_w / self.unit)
        noise = SUM_ROUNDING * (value + np.abs(projection.eigenvalues).max() * np.abs(cone.diagonal()).sum())
        multipliers = WithBounds(projection, cone * self.outer, infeasibility, imbalance, bounds)
        return Point(y, value, gradient, max(infeasibility, imbalance), noise, multipliers)

    def _matrix(self, y: Array) -> Array:
        return symmetric_from(y / self.unit, self.pairs, self.ruled.copy())

    def cells(self, point: Point) -> Array:
        return self._matrix(point.y)

    def shown_value(self, point: Point) -> float:
        return self.problem.typical * float(self.w @ (point.y - self.target) ** 2) / 2

    def start(self) -> CellStart:
        multipliers = self.point.projection
        return CellStart(multipliers.projection.matrix() / self.outer, multipliers.cone, self.scaling)

    def _hessian(self) -> Hessian:
        multipliers = self.point.projection
        single = self.n >= SINGLE_PRECISION_FROM and self.sigma < LARGEST_SINGLE_PENALTY * self.positive_w.min()
        derivative = Derivative(multipliers.projection, single)
        penalties = np.where(multipliers.bounds != 0, 2, 1)  # the cone's, and a bound's if it is active
        own = self.w + self.sigma * penalties
        H = np.zeros((self.n, self.n), derivative.Q.dtype)

        def times(v: Array) -> Array:
            return own * v - self.sigma * derivative.of_matrix(symmetric_from(v, self.pairs, H), *self.pairs)

        def factorise(shift: Array) -> Operator | None:
            M = derivative.between(*self.pairs)
            return None if M is None else cholesky_solver(-self.sigma * M, own + shift)

        return Hessian(times, own - self.sigma * derivative.own_effect(*self.pairs), factorise)

    def _update_multipliers(self) -> None:
        """A larger σ speeds up the updates and slows down Newton: balance the two."""
        multipliers = self.point.projection
        gained_little = multipliers.infeasibility > max(WANTED_GAIN * self.infeasibility_at_update, NOISE)
        if gained_little and self.steps_since_update < FEW_STEPS:
            self.sigma = min(PENALTY_CHANGE * self.sigma, LARGEST_PENALTY)
        elif self.steps_since_update >= MANY_STEPS:
            self.sigma /= PENALTY_CHANGE
        self.cone, self.bounds = multipliers.cone / self.outer, multipliers.bounds
        self.infeasibility_at_update, self.steps_since_update = multipliers.infeasibility, 0
        self.point = self.evaluate(self.point.y)

    def _has_settled(self) -> bool:
        """Whether more Newton steps would gain less than new multipliers."""
        multipliers = self.point.projection
        scaled_gradient = GRADIENT_WEIGHT * norm(self.point.gradient / self.unit) / np.sqrt(self.sigma)
        return min(multipliers.imbalance, scaled_gradient) <= multipliers.infeasibility

    def _direction(self) -> Array:
        gradient = self.point.gradient
        damping = np.where(self.w == 0, self.damping * min(1.0, norm(gradient)), 0.0)
        factorised = self.system.factorising and len(self.task) < MOST_FACTORISED_ORDER
        accuracy = FACTORISED_ACCURACY if factorised else ACCURACY
        units = 1 / np.sqrt(self.positive_w)
        return self.system.solve(self._hessian(), damping + NOISE * self.sigma, -gradient, accuracy, units)

    def advance(self) -> bool:
        if self._has_settled() or self.steps_since_update >= MOST_STEPS:
            self._update_multipliers()
        self.steps_since_update += 1
        if not self.point.gradient.any():
            return True
        step = line_search(self.evaluate, self.point, self._direction())
        if step is None:
            self._update_multipliers()
            return True
        self.point = step.point
        self.damping *= DAMPING_FALL if step.length >= 1 else DAMPING_RISE
        self.damping = min(max(self.damping, LEAST_DAMPING), MOST_DAMPING)
        return True
