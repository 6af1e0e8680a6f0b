"""Semismooth Newton with conjugate gradients (Qi and Sun 2006), damped as in Levenberg and Marquardt."""

from collections import deque

import numpy as np

from ...arrays import Array, norm
from ..linear_algebra import NewtonSystem
from ..point import Dual, Point
from .base import InverseHessian, Method

LEAST_DAMPING = 1e-20


class Newton(Method):
    def __init__(self, dual: Dual, tolerance: float) -> None:
        super().__init__(dual, tolerance)
        self.units = 1 / np.sqrt(dual.metric)
        self.scale = 0.0
        self.caution = 1e-2  # the damping is this times the relative residual; step lengths adjust it
        self.system = NewtonSystem()
        self.recent: deque[float] = deque(maxlen=12)

    def prepare(self, point: Point) -> Point:
        return self.dual.recentre(point)

    def direction(self, point: Point) -> Array:
        size = norm(self.units * point.gradient)
        self.scale = max(self.scale, size, norm(self.units * self.dual.b))
        relative = size / self.scale if size else 1.0
        # Ask CG for quadratic convergence, but for no more than the stopping rule needs.
        accuracy = min(0.03, max(relative, 0.2 * self.tolerance / max(norm(point.gradient), self.tolerance)))
        return self.solve(point, -point.gradient, max(self.caution * relative, LEAST_DAMPING), accuracy)

    def solve(self, point: Point, rhs: Array, damping: float, accuracy: float) -> Array:
        """(A·p′·Aᵀ + reg·I + damping·metric)⁻¹ rhs."""
        shift = self.dual.reg + damping * self.dual.metric
        return self.system.solve(self.dual.hessian(point), shift, rhs, accuracy, self.units)

    def learn(self, before: Point, after: Point, length: float) -> None:
        factor = 0.25 / length if length >= 1 else min(1 / length, 10)
        self.caution = min(max(self.caution * factor, LEAST_DAMPING), 1e4)
        # Problems hard enough to factorise have narrow curved valleys, which full steps follow faster if f need
        # only beat its recent values (Grippo, Lampariello and Lucidi 1986).
        if self.system.hard and (self.recent or length < 1):
            self.recent.append(before.value)
            self.slack = max(max(self.recent) - after.value, 0)

    def inverse_hessian(self, point: Point) -> InverseHessian:
        return NewtonInverse(self, point)


class NewtonInverse(InverseHessian):
    def __init__(self, method: Newton, point: Point) -> None:
        super().__init__(len(point.y))
        self.method, self.point = method, point

    def apply(self, v: Array) -> Array:
        return self.method.solve(self.point, v, damping=1e-10, accuracy=1e-10)
