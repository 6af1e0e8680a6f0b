"""The columns of A that one stack of blocks takes, arranged once for forming A·D·Aᵀ at every iteration."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix, is_sparse

DENSE_ORDER = 3000  # the most rows of A for which A·D·Aᵀ is held as a dense matrix
SPARSE_WORK = 30_000_000  # the most products spent on forming a sparse one
DENSE_SHARE = 0.2  # of nonzero entries in the columns, from which dense arithmetic is the quicker
SMALL_WORK = 2_000_000  # a dense product of this many terms takes no longer than SciPy's set-up for a sparse one
FEW_BLOCKS, WIDE_BLOCK = 3, 50  # see `axial`


class Columns:
    """Each method returns A·D·Aᵀ, dense or sparse, for one form of D. Only ask if it is `affordable`."""

    exact = True  # False if D is replaced by something that conjugate gradients would take many steps to correct

    def __init__(self, A: Matrix, blocks: int) -> None:
        rows, width = A.shape
        self.shape = (blocks, width // blocks)
        filled = A.nnz if is_sparse(A) else np.count_nonzero(A)
        is_small = rows**2 * width <= SMALL_WORK
        if rows <= DENSE_ORDER and (is_small or filled > DENSE_SHARE * rows * width):
            self.A = A.toarray() if is_sparse(A) else A
        else:
            self.A = sparse.csr_array(A)

    @cached_property
    def _transposed(self) -> Matrix:
        return self.A.T.tocsr()

    @cached_property
    def affordable(self) -> bool:
        return self._blocks_fit if self.shape[1] <= WIDE_BLOCK else self._fits(1)

    @cached_property
    def _blocks_fit(self) -> bool:
        return self._fits(self.shape[1])

    def _fits(self, coupled: int) -> bool:
        """Whether A·D·Aᵀ can be formed if D couples the columns in runs of this length."""
        if self.A.shape[0] <= DENSE_ORDER:
            return True
        entries = np.bincount(self.A.indices // coupled).astype(float)
        return bool(entries @ entries <= SPARSE_WORK)

    def diagonal(self, weights: Array) -> Matrix:
        """D = diag(weights)."""
        A = self.A
        if not is_sparse(A):
            return (A * weights.ravel()) @ A.T
        weighted = sparse.csr_array((A.data * weights.ravel()[A.indices], A.indices, A.indptr), shape=A.shape)
        return weighted @ self._transposed

    def axial(self, times: Callable[[Array], Array], axis: Array, around: Array) -> Matrix:
        """D is `times`, which also takes several stacks at once. It is around·I but in the plane of (1, 0), (0, axis).

        In a wide block that plane would fill A·D·Aᵀ. Where such blocks are few, or the fill is too great, it is left
        to conjugate gradients, which take two more steps for each block.
        """
        A, (blocks, size) = self.A, self.shape
        if not is_sparse(A):
            return times(A.reshape(-1, blocks, size)).reshape(A.shape) @ A.T
        if size <= WIDE_BLOCK:
            units = np.broadcast_to(np.eye(size)[:, None, :], (size, blocks, size))
            return A @ _block_diagonal(times(units)) @ self._transposed
        outside_plane = self.diagonal(np.repeat(around, size))
        if blocks <= FEW_BLOCKS or not self._blocks_fit:
            return outside_plane
        plane = np.zeros((2, blocks, size))
        plane[0, :, 0], plane[1, :, 1:] = 1, axis
        return outside_plane + (A @ _block_diagonal(times(plane) - around * plane)) @ (A @ _block_diagonal(plane)).T


def _block_diagonal(columns: Array) -> Matrix:
    """The matrix whose block b has columns[j, b] for its column j."""
    blocks = columns.shape[1]
    return sparse.bsr_array((columns.transpose(1, 2, 0), np.arange(blocks), np.arange(blocks + 1))).tocsr()
