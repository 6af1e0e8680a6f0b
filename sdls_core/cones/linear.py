"""The two polyhedral cones, whose entries do not interact."""

import numpy as np

from ..arrays import Array, Matrix
from .base import Projection
from .columns import Columns


class Free(Projection):
    """All of Rⁿ."""

    name = "free"
    has_blocks = False

    def __init__(self, z: Array) -> None:
        self.point = self.eigenvalues = z

    def derivative(self, h: Array) -> Array:
        return h


class Nonnegative(Projection):
    """{x : x ≥ 0}."""

    name = "nonnegative"
    has_blocks = False

    def __init__(self, z: Array) -> None:
        self.eigenvalues = z
        self.point = np.maximum(z, 0)

    def derivative(self, h: Array) -> Array:
        return h * (self.eigenvalues >= 0)

    def curvature(self, columns: Columns) -> Matrix:
        return columns.diagonal(self.eigenvalues >= 0)
