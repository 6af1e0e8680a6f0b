"""The rotated second-order cone."""

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .base import Projection
from .second_order import SecondOrder


def _turn(z: Array) -> Array:
    """(u, v, w) → ((u + v)/√2, (u − v)/√2, w), which is orthogonal and its own inverse."""
    u, v = z[:, :1], z[:, 1:2]
    return np.hstack([(u + v) * np.sqrt(0.5), (u - v) * np.sqrt(0.5), z[:, 2:]])


class Rotated(Projection):
    """{(u, v, w) : 2uv ≥ ‖w‖², u ≥ 0, v ≥ 0}: the second-order cone, turned."""

    name = "rotated"
    smallest_size = 2
    leading_entries = 2

    def __init__(self, z: Array) -> None:
        self.upright = SecondOrder(_turn(z))
        self.eigenvalues = self.upright.eigenvalues
        self.point = _turn(self.upright.point)

    def derivative(self, h: Array) -> Array:
        return _turn(self.upright.derivative(_turn(h)))

    def derivative_rows(self, A: Matrix) -> Matrix:
        blocks, size = self.point.shape
        one = sparse.block_diag([_turn(np.eye(2)), sparse.eye_array(size - 2)])
        turn = sparse.kron(sparse.eye_array(blocks), one, format="csr")
        return self.upright.derivative_rows(A @ turn) @ turn
