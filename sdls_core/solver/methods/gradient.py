"""Steepest descent, for teaching. With orthogonal rows its unit step is one round of Dykstra's method."""

from scipy import sparse

from ...arrays import Array, Matrix
from ..point import Point
from .base import Method


class Gradient(Method):
    def direction(self, point: Point) -> Array:
        return -point.gradient / self.dual.metric

    def inverse_hessian(self, point: Point) -> Matrix:
        return sparse.diags_array(1 / self.dual.metric)
