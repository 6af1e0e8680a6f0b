"""Limited-memory BFGS (Nocedal 1980)."""

from collections import deque

from ...arrays import Array
from ..point import Dual, Point
from .base import InverseHessian, Method, secant_pair

MEMORY = 20  # pairs kept: the upper end of the usual range, as projections cost far more than the pairs do


class TwoLoop(InverseHessian):
    def __init__(self, metric: Array, memory: int = MEMORY) -> None:
        super().__init__(len(metric))
        self.metric = metric
        self.pairs: deque[tuple[Array, Array, float]] = deque(maxlen=memory)

    def first_guess(self, v: Array) -> Array:
        """The inverse Hessian before any pair is used, up to a factor."""
        return v / self.metric

    def apply(self, v: Array) -> Array:
        shares = []
        for step, change, curvature in reversed(self.pairs):
            shares.append(step @ v / curvature)
            v = v - shares[-1] * change
        v = self.first_guess(v)
        if self.pairs:
            _, change, curvature = self.pairs[-1]
            v *= curvature / (change @ self.first_guess(change))
        for (step, change, curvature), share in zip(self.pairs, reversed(shares)):
            v += (share - change @ v / curvature) * step
        return v


class LimitedBfgs(Method):
    def __init__(self, dual: Dual) -> None:
        super().__init__(dual)
        self.H = TwoLoop(dual.metric)

    def learn(self, before: Point, after: Point, length: float) -> None:
        if pair := secant_pair(before, after):
            self.H.pairs.append(pair)

    def inverse_hessian(self, point: Point) -> TwoLoop:
        return self.H
