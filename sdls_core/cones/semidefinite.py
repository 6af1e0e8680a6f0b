"""The cones of positive semidefinite matrices, real and complex."""

import math
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .base import Projection

MOST_ENTRIES = 20_000_000  # that an exact preconditioner may take
BATCH_ENTRIES = 100_000  # few enough to stay in the cache


def _adjoint(M: Array) -> Array:
    return M.swapaxes(-1, -2).conj() if np.iscomplexobj(M) else M.swapaxes(-1, -2)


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

    def __init__(self, z: Array) -> None:
        self.eigenvalues, self.Q = np.linalg.eigh(self._matrices(z))
        self.order = self.Q.shape[-1]
        # Columns from `first` on are positive in some block; those before `last` are negative in some block.
        negatives = (self.eigenvalues < 0).sum(axis=1)
        self.first, self.last = int(negatives.min()), int(negatives.max())
        B = self.Q[:, :, self.first :] * np.sqrt(np.maximum(self.eigenvalues[:, None, self.first :], 0))
        self.point = self._entries(B @ _adjoint(B))

    def _matrices(self, z: Array) -> Array:
        order = math.isqrt(z.shape[1])
        M = z.reshape(-1, order, order)
        return (M + _adjoint(M)) / 2

    def _entries(self, M: Array) -> Array:
        return ((M + _adjoint(M)) / 2).reshape(len(M), -1)

    @cached_property
    def _smaller_side(self) -> tuple[bool, Array, Array]:
        """Only rows of p′ (or of I − p′) on one side of the spectrum are nonzero: take the side with fewer."""
        positive = self.order - self.first <= self.last
        side = slice(self.first, None) if positive else slice(0, self.last)
        slopes = clipping_slopes(self.eigenvalues[:, side], self.eigenvalues)
        slopes = 2 * (slopes if positive else 1 - slopes)
        slopes[:, :, side] /= 2  # symmetrising supplies the other rows, and would count this square twice
        return positive, np.ascontiguousarray(self.Q[:, :, side]), slopes

    def derivative(self, h: Array, blocks: Array | slice = slice(None)) -> Array:
        positive, side, slopes = self._smaller_side
        H, Q, side = self._matrices(h), self.Q[blocks], side[blocks]
        change = side @ ((slopes[blocks] * (_adjoint(side) @ H @ Q)) @ _adjoint(Q))
        return self._entries(change if positive else H - change)

    def derivative_rows(self, A: Matrix) -> Matrix:
        blocks, size = self.point.shape
        entries = A.tocoo()
        block, place = np.divmod(entries.col.astype(np.int64), size)
        pairs, slot = np.unique(entries.row.astype(np.int64) * blocks + block, return_inverse=True)
        if not 0 < len(pairs) * size <= MOST_ENTRIES:
            mean_slopes = clipping_slopes(self.eigenvalues, self.eigenvalues).mean(axis=(1, 2))
            return A @ sparse.diags_array(np.repeat(mean_slopes, size))
        pieces = np.zeros((len(pairs), size))  # one for each row of A and each block that it touches
        pieces[slot, place] = entries.data
        row, block = np.divmod(pairs, blocks)
        batch = max(1, BATCH_ENTRIES // size)
        for start in range(0, len(pairs), batch):
            some = slice(start, start + batch)
            pieces[some] = self.derivative(pieces[some], block[some] if blocks > 1 else slice(None))
        starts = np.searchsorted(row, np.arange(A.shape[0] + 1))
        return sparse.bsr_array((pieces[:, None, :], block, starts), shape=A.shape)


class Hermitian(Semidefinite):
    """{X = Xᴴ : no eigenvalue is negative}. A block is its n² real parts, then its n² imaginary parts."""

    def _matrices(self, z: Array) -> Array:
        real, imaginary = np.hsplit(z, 2)
        return super()._matrices(real + 1j * imaginary)

    def _entries(self, M: Array) -> Array:
        entries = super()._entries(M)
        return np.hstack([entries.real, entries.imag])
