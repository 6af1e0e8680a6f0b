"""The cones of positive semidefinite matrices, real and complex."""

from functools import cached_property

import numpy as np

from ..arrays import Array, Matrix
from .base import Projection
from .matrices import adjoint, as_entries, as_matrices
from .matrix_columns import MatrixColumns


def clipping_slopes(rows: Array, columns: Array) -> Array:
    """Divided differences of max(λ, 0) between two sets of eigenvalues: p′ in the eigenvector basis."""
    left, right = rows[..., :, None], columns[..., None, :]
    spread = np.abs(left) + np.abs(right)
    return np.divide(np.maximum(left, 0) + np.maximum(right, 0), spread, out=np.ones_like(spread), where=spread > 0)


class Semidefinite(Projection):
    """{X = Xᵀ : no eigenvalue is negative}, n² entries a block. Projecting clips the symmetric part's spectrum."""

    name = "semidefinite"
    is_matrix = True
    leading_entries = 0
    is_complex = False

    def __init__(self, z: Array) -> None:
        self.eigenvalues, self.Q = np.linalg.eigh(as_matrices(z, self.is_complex))
        self.order = self.Q.shape[-1]
        # Columns from `first` on are positive in some block; those before `last` are negative in some block.
        negatives = (self.eigenvalues < 0).sum(axis=1)
        self.first, self.last = int(negatives.min()), int(negatives.max())
        B = self.Q[:, :, self.first :] * np.sqrt(np.maximum(self.eigenvalues[:, None, self.first :], 0))
        self.point = as_entries(B @ adjoint(B))

    @cached_property
    def _smaller_side(self) -> tuple[bool, Array, Array]:
        """Only rows of p′ (or of I − p′) on one side of the spectrum are nonzero: take the side with fewer."""
        positive = self.order - self.first <= self.last
        side = slice(self.first, None) if positive else slice(0, self.last)
        slopes = clipping_slopes(self.eigenvalues[:, side], self.eigenvalues)
        slopes = 2 * (slopes if positive else 1 - slopes)
        slopes[:, :, side] /= 2  # symmetrising supplies the other rows, and would count this square twice
        return positive, np.ascontiguousarray(self.Q[:, :, side]), slopes

    def derivative(self, h: Array) -> Array:
        positive, side, slopes = self._smaller_side
        H = as_matrices(h, self.is_complex)
        change = side @ ((slopes * (adjoint(side) @ H @ self.Q)) @ adjoint(self.Q))
        return as_entries(change if positive else H - change)

    def curvature(self, columns: MatrixColumns) -> Matrix:
        return columns.spectral(self.Q, clipping_slopes(self.eigenvalues, self.eigenvalues))

    @classmethod
    def arrange(cls, A: Matrix, blocks: int) -> MatrixColumns:
        return MatrixColumns(A, blocks, cls.is_complex)


class Hermitian(Semidefinite):
    """{X = Xᴴ : no eigenvalue is negative}. A block is its n² real parts, then its n² imaginary parts."""

    is_complex = True
