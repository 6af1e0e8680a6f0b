"""The second-order (Lorentz) cone."""

import numpy as np

from ..arrays import Array, Matrix
from .base import Projection
from .columns import Columns


class SecondOrder(Projection):
    """{(t, w) : t ≥ ‖w‖}. The eigenvalues are t ∓ ‖w‖, and projecting clips them at zero."""

    name = "second-order"
    leading_entries = 1

    def __init__(self, z: Array) -> None:
        t, w = z[:, :1], z[:, 1:]
        length = np.sqrt(np.einsum("ij,ij->i", w, w))[:, None]
        divisor = np.where(length > 0, length, 1)
        self.axis = w / divisor
        self.eigenvalues = np.hstack([t - length, t + length])
        inside = t >= length
        self.between = np.abs(t) < length
        height = np.maximum(t + length, 0) / 2
        self.shrink = np.where(inside, 1, height / divisor)
        self.point = np.hstack([np.where(inside, t, height), self.shrink * w])

    def derivative(self, h: Array) -> Array:
        # p′ is 1 along the ray, 0 along the normal, and `shrink` around the axis.
        t, w = h[..., :1], h[..., 1:]
        radial = np.einsum("ij,...ij->...i", self.axis, w)[..., None]
        ray = self.between * (1 - self.shrink) * (radial + t) / 2
        normal = self.between * self.shrink * (radial - t) / 2
        return self.shrink * h + np.concatenate([ray + normal, (ray - normal) * self.axis], axis=-1)

    def curvature(self, columns: Columns) -> Matrix:
        return columns.axial(self.derivative, self.axis, self.shrink)
