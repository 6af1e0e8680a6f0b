"""The columns of A that a stack of semidefinite blocks takes: a symmetric matrix for each row and block.

Such a matrix is mostly zero outside a few of its rows and columns, and only those are kept, so turning it into a basis
of eigenvectors costs far less than two full products (Fujisawa, Kojima and Nakata 1997).
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .columns import DENSE_ORDER, SPARSE_WORK, Columns
from .matrices import adjoint

MOST_ENTRIES = 20_000_000  # of all the matrices together, for A·D·Aᵀ to be formed exactly
BATCH_ENTRIES = 50_000  # few enough to stay in the cache
DENSE_TERMS = 0.25  # terms for each entry of A·D·Aᵀ, from which they are added up in a dense matrix
SMALL_ORDER = 200  # up to here that is the quicker however few the terms


class Group(NamedTuple):
    """Blocks that about equally many rows of A touch. Zero matrices make up the difference."""

    blocks: Array
    rows: Array  # of A: blocks × rows
    support: Array  # where each matrix is nonzero: blocks × rows × k
    matrices: Array  # cut down to that: blocks × rows × k × k


class MatrixColumns(Columns):
    def __init__(self, A: Matrix, blocks: int, is_complex: bool) -> None:
        self.A = sparse.csr_array(A)
        self.shape = (blocks, A.shape[1] // blocks)
        self.is_complex = is_complex
        self.order = math.isqrt(self.shape[1] // 2 if is_complex else self.shape[1])
        rows = A.shape[0]
        row = np.repeat(np.arange(rows), np.diff(self.A.indptr))
        block, self._place = np.divmod(self.A.indices.astype(np.int64), self.shape[1])
        # A pair is a block and a row that touches it. `_pair` gives that of each entry of A.
        pairs, self._pair = np.unique(block * rows + row, return_inverse=True)
        self._block, self._row = np.divmod(pairs, rows)
        self._touching = np.bincount(self._block, minlength=blocks)
        self.terms = int(self._touching @ self._touching)
        self.exact = len(pairs) * self.shape[1] <= MOST_ENTRIES and (rows <= DENSE_ORDER or self.terms <= SPARSE_WORK)

    def _work(self) -> float:
        return self.terms if self.exact else super()._work()

    def spectral(self, Q: Array, slopes: Array) -> Matrix:
        """D·H = Q·(slopes ∘ QᴴHQ)·Qᴴ. Unless it is `exact`, each block gets its mean slope instead."""
        if not (self.exact and self.terms):
            return self.diagonal(np.repeat(slopes.mean(axis=(1, 2)), self.shape[1]))
        products = [self._products(group, Q[group.blocks], slopes[group.blocks]).ravel() for group in self._groups]
        rows = self.A.shape[0]
        if rows <= SMALL_ORDER or (rows <= DENSE_ORDER and self.terms > DENSE_TERMS * rows**2):
            return np.bincount(self._cells, np.concatenate(products), rows**2).reshape(rows, rows)
        term_cell, columns, starts = self._pattern
        return sparse.csr_array((np.bincount(term_cell, np.concatenate(products)), columns, starts), (rows, rows))

    def _products(self, group: Group, Q: Array, slopes: Array) -> Array:
        """For each block, the inner products of its matrices in the basis Q, with the slopes as weights."""
        blocks, rows = group.rows.shape
        upper, counted = self._triangle
        weights = np.sqrt(counted * slopes.reshape(blocks, 1, -1)[:, :, upper])
        turned = np.empty((blocks, rows, len(upper)), dtype=Q.dtype)
        batch = max(1, BATCH_ENTRIES // Q.size)
        each_block = np.arange(blocks)[:, None, None]
        for start in range(0, rows, batch):
            some = slice(start, start + batch)
            U = Q[each_block, group.support[:, some]]
            full = adjoint(U) @ (group.matrices[:, some] @ U)
            np.multiply(full.reshape(blocks, -1, self.order**2).take(upper, axis=2), weights, out=turned[:, some])
        return (turned @ adjoint(turned)).real

    @cached_property
    def _triangle(self) -> tuple[Array, Array]:
        """The places of a matrix's upper triangle, and how often each counts in an inner product."""
        i, j = np.divmod(np.arange(self.order**2), self.order)
        upper = np.flatnonzero(i <= j)
        return upper, np.where(i == j, 1.0, 2.0)[upper]

    @cached_property
    def _cells(self) -> Array:
        """The place in A·D·Aᵀ of each inner product."""
        rows = self.A.shape[0]
        return np.concatenate([(each.rows[:, :, None] * rows + each.rows[:, None, :]).ravel() for each in self._groups])

    @cached_property
    def _pattern(self) -> tuple[Array, Array, Array]:
        """The same for a sparse A·D·Aᵀ, and then the column indices and row starts of that."""
        rows = self.A.shape[0]
        cells, term_cell = np.unique(self._cells, return_inverse=True)
        return term_cell, cells % rows, np.searchsorted(cells, rows * np.arange(rows + 1))

    @cached_property
    def _groups(self) -> list[Group]:
        _, magnitude = np.frexp(self._touching)  # so a group's counts differ by less than a factor of two
        return [self._group(magnitude == each) for each in np.unique(magnitude[self._touching > 0])]

    def _group(self, chosen: Array) -> Group:
        blocks, n = np.flatnonzero(chosen), self.order
        touching = self._touching[blocks]
        most = touching.max()
        pairs = np.flatnonzero(chosen[self._block])
        slot = np.full(len(self._block), -1)  # of each pair, among blocks × most
        slot[pairs] = np.flatnonzero(np.arange(most) < touching[:, None])
        rows = np.repeat(self._row[pairs[np.cumsum(touching) - 1]], most)  # padding repeats a row: it adds no cell
        rows[slot[pairs]] = self._row[pairs]

        entries = np.flatnonzero(slot[self._pair] >= 0)
        owner, values = slot[self._pair[entries]], self.A.data[entries]
        is_imaginary, place = np.divmod(self._place[entries], n * n)
        if self.is_complex:
            values = np.where(is_imaginary, 1j * values, values)
        i, j = np.divmod(place, n)
        used = np.zeros((len(rows), n), dtype=bool)
        used[owner, i] = used[owner, j] = True
        position = used.cumsum(axis=1) - 1
        k = position.max() + 1
        support = np.argsort(~used, axis=1, kind="stable")[:, :k]
        matrices = np.zeros((len(rows), k, k), dtype=values.dtype)
        np.add.at(matrices, (owner, position[owner, i], position[owner, j]), values)
        matrices = (matrices + adjoint(matrices)) / 2
        shape = (len(blocks), most)
        return Group(blocks, rows.reshape(shape), support.reshape(*shape, k), matrices.reshape(*shape, k, k))
