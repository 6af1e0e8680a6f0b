"""What every method provides."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from ...arrays import Array
from ..point import Dual, Point


class Method(ABC):
    slack = 0.0  # how far the next step may raise f

    def __init__(self, dual: Dual, tolerance: float) -> None:
        self.dual, self.tolerance = dual, tolerance

    def prepare(self, point: Point) -> Point:
        """The point to step from, or to report, in place of this one."""
        return point

    def direction(self, point: Point) -> Array:
        return -(self.inverse_hessian(point) @ point.gradient)

    def learn(self, before: Point, after: Point, length: float) -> None:  # noqa: B027
        """Take note of a step, which went `length` times the proposed direction."""

    @abstractmethod
    def inverse_hessian(self, point: Point) -> Any:
        """An estimate that supports `@` and can be pickled."""


class InverseHessian(ABC):
    """An estimate that is applied without being formed."""

    def __init__(self, order: int) -> None:
        self.shape = (order, order)

    @abstractmethod
    def apply(self, v: Array) -> Array: ...

    def __matmul__(self, v: Any) -> Array:
        v = np.asarray(v, dtype=float)
        return self.apply(v) if v.ndim == 1 else np.column_stack([self.apply(column) for column in v.T])


def secant_pair(before: Point, after: Point) -> tuple[Array, Array, float] | None:
    """The step, the change of gradient and their product, unless the curvature is lost in rounding."""
    step, change = after.y - before.y, after.gradient - before.gradient
    curvature = float(step @ change)
    return (step, change, curvature) if curvature > 1e-10 * abs(step @ before.gradient) + 1e-250 else None
