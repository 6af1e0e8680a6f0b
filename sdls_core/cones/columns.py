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
WIDE_BLOCK = 50  # beyond this size a block's own matrix would fill a sparse A·D·Aᵀ


class Columns:
    """Each method returns A·D·Aᵀ, dense or sparse, for one form of D. Only ask if it is `affordable`."""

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
        if self.A.shape[0] <= DENSE_ORDER:
            return True
        return self._work() <= SPARSE_WORK

    def _work(self) -> float:
        size = self.shape[1]
        entries = np.bincount(self.A.indices // (size if size <= WIDE_BLOCK else 1)).astype(float)
        return entries @ entries

    def diagonal(self, weights: Array) -> Matrix:
        """D = diag(weights)."""
        A = self.A
        if not is_sparse(A):
            return (A * weights.ravel()) @ A.T
        weighted = sparse.csr_array((A.data * weights.ravel()[A.indices], A.indices, A.indptr), shape=A.shape)
        return weighted @ self._transposed

    def blockwise(self, times: Callable[[Array], Array], typical: Array) -> Matrix:
        """D is `times`, which also takes several stacks at once. A wide sparse block gets `typical`·I instead."""
        A, (blocks, size) = self.A, self.shape
        if not is_sparse(A):
            return times(A.reshape(-1, blocks, size)).reshape(A.shape) @ A.T
        if size > WIDE_BLOCK:
            return self.diagonal(np.repeat(typical, size))
        units = np.broadcast_to(np.eye(size)[:, None, :], (size, blocks, size))
        D = sparse.bsr_array((times(units).swapaxes(0, 1), np.arange(blocks), np.arange(blocks + 1)))
        return A @ D.tocsr() @ self._transposed
