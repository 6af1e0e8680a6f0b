"""Where an iteration stands, and what a dual function offers to the methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..arrays import Array, norm

Operator = Callable[[Array], Array]


@dataclass(frozen=True)
class Point:
    y: Array
    value: float
    gradient: Array
    residual: float  # ‖Ax − b‖, whatever `reg` is
    noise: float  # the rounding error to expect in `value`
    projection: Any  # has `spectra()`; its maker turns it into x
    rough: bool = False  # computed in single precision


@dataclass(frozen=True)
class Hessian:
    """A·p′·Aᵀ at a point, never formed."""

    times: Operator
    diagonal: Array  # or an estimate of it
    # Given a diagonal to add, a near-exact solver for the sum; None if that would cost too much.
    factorise: Callable[[Array], Operator | None] = lambda shift: None


class Dual(ABC):
    """f(y) = ½‖p(c + Aᵀy)‖² − bᵀy + ½·reg·‖y‖², always in the caller's units."""

    def __init__(self, b: Array, row_squares: Array, reg: float, scaling: bool) -> None:
        self.b, self.reg = b, reg
        # Scaling the rows of A is the same as measuring steps in this metric, and leaves y as it is.
        self.metric = row_squares + (row_squares == 0) + reg if scaling else 0 * row_squares + 1
        self.size = max(1.0, norm(b))
        self.evaluations = 0

    @abstractmethod
    def evaluate(self, y: Array) -> Point: ...

    @abstractmethod
    def hessian(self, point: Point) -> Hessian: ...

    @abstractmethod
    def primal(self, point: Point) -> Array: ...

    @abstractmethod
    def runs_away(self, point: Point) -> bool:
        """Whether the point looks unlike any solution. Only then is a certificate worth its projections."""

    @abstractmethod
    def certificate(self, point: Point, step: Array) -> Array | None:
        """A proof of infeasibility, if the point or the last step shows one."""

    def outward(self, y: Array) -> Array:
        """A copy of a dual vector, as the caller sees it."""
        return y.copy()

    def recentre(self, point: Point) -> Point:
        """A better point that costs no projection, if there is one."""
        return point

    def refine(self, point: Point) -> Point:
        """A rough point again, in full precision."""
        return point

    def acceptable(self, point: Point) -> bool:
        """A last say on a point that meets the stopping rule."""
        return True

    def point(self, y: Array, half_square: float, Ax: Array, noise: float, projection: Any) -> Point:
        residual = Ax - self.b
        value = half_square - self.b @ y + 0.5 * self.reg * (y @ y)
        return Point(y, float(value), residual + self.reg * y, norm(residual), noise, projection)
