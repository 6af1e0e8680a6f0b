"""The two polyhedral cones, whose entries do not interact."""

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix


class Free:
    """All of Rⁿ."""

    def __init__(self, z: Array) -> None:
        self.point = self.eigenvalues = z

    def derivative(self, h: Array) -> Array:
        return h

    def derivative_rows(self, A: Matrix) -> Matrix:
        return A


class Nonnegative:
    """{x : x ≥ 0}."""

    def __init__(self, z: Array) -> None:
        self.eigenvalues = z
        self.point = np.maximum(z, 0)

    def derivative(self, h: Array) -> Array:
        return h * (self.eigenvalues >= 0)

    def derivative_rows(self, A: Matrix) -> Matrix:
        return A @ sparse.diags_array(self.derivative(np.ones_like(self.point)).ravel())
