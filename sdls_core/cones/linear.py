"""The two polyhedral cones, whose entries do not interact."""

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .base import Projection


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

    def derivative_rows(self, A: Matrix) -> Matrix:
        return A @ sparse.diags_array(self.derivative(np.ones_like(self.point)).ravel())
