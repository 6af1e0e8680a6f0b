"""The rotated second-order cone."""

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .base import Projection
from .columns import Columns
from .second_order import SecondOrder


def turn(z: Array) -> Array:
    """(u, v, w) → ((u + v)/√2, (u − v)/√2, w), which is orthogonal and its own inverse."""
    u, v = z[:, :1], z[:, 1:2]
    return np.hstack([(u + v) * np.sqrt(0.5), (u - v) * np.sqrt(0.5), z[:, 2:]])


class Rotated(Projection):
    """{(u, v, w) : 2uv ≥ ‖w‖², u ≥ 0, v ≥ 0}: the second-order cone, turned."""

    name = "rotated"
    smallest_size = 2
    leading_entries = 2

    def __init__(self, z: Array) -> None:
        self.upright = SecondOrder(turn(z))
        self.eigenvalues = self.upright.eigenvalues
        self.point = turn(self.upright.point)

    def derivative(self, h: Array) -> Array:
        return turn(self.upright.derivative(turn(h)))

    def curvature(self, columns: Columns) -> Matrix:
        return self.upright.curvature(columns)

    @classmethod
    def arrange(cls, A: Matrix, blocks: int) -> Columns:
        one = sparse.block_diag([turn(np.eye(2)), sparse.eye_array(A.shape[1] // blocks - 2)])
        return Columns(A @ sparse.kron(sparse.eye_array(blocks), one, format="csr"), blocks)
