"""The columns of A that a stack of semidefinite blocks takes: a symmetric matrix for each row and block.

Such a matrix is mostly zero outside a few of its rows and columns, and only those are kept, so turning it into a basis
of eigenvectors costs far less than two full products (Fujisawa, Kojima and Nakata 1997).
"""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix
from .columns import DENSE_ORDER, SPARSE_WORK, Columns
from .matrices import adjoint

MOST_ENTRIES = 20_000_000  # of all the matrices together, for A·D·Aᵀ to be formed exactly
BATCH_ENTRIES = 50_000  # few enough to stay in the cache
BATCH_WORK = 200_000  # products that take as long as Python's overhead for one more batch
DENSE_TERMS = 0.25  # terms for each entry of A·D·Aᵀ, from which they are added up in a dense matrix
SMALL_ORDER = 200  # up to here that is the quicker however few the terms


class Batch(NamedTuple):
    """Some of a group's matrices, which are turned together."""

    slots: slice  # among the group's rows
    support: Array  # where each matrix is nonzero: blocks × rows × k
    matrices: Array  # cut down to that: blocks × rows × k × k


class Group(NamedTuple):
    """Blocks that about equally many rows of A touch. Zero matrices make up the difference."""

    blocks: Array
    rows: Array  # of A: blocks × rows
    batches: list[Batch]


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

    @cached_property
    def affordable(self) -> bool:
        return self.exact or self._fits(1)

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
        each_block = np.arange(blocks)[:, None, None]
        for slots, support, matrices in group.batches:
            U = Q[each_block, support]
            full = adjoint(U) @ (matrices @ U)
            np.multiply(full.reshape(blocks, -1, self.order**2).take(upper, axis=2), weights, out=turned[:, slots])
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
        blocks = np.flatnonzero(chosen)
        touching = self._touching[blocks]
        shape = (len(blocks), touching.max())
        pairs = np.flatnonzero(chosen[self._block])
        slot = np.full(len(self._block), -1)  # of each pair, in a flat array of that shape
        slot[pairs] = np.flatnonzero(np.arange(shape[1]) < touching[:, None])
        rows = np.repeat(self._row[pairs[np.cumsum(touching) - 1]], shape[1])  # padding repeats a row: it adds no cell
        rows[slot[pairs]] = self._row[pairs]

        sizes, support, matrices = self._cut_down(slot[self._pair], len(rows))
        largest_first = np.argsort(-sizes.reshape(shape), axis=1) + shape[1] * np.arange(len(blocks))[:, None]
        batches = []
        for slots, k in _batches(sizes[largest_first].max(axis=0), entries=len(blocks) * self.order**2):
            members = largest_first[:, slots]
            batches.append(Batch(slots, support[members, :k], matrices[members, :k, :k]))
        return Group(blocks, rows[largest_first], batches)

    def _cut_down(self, owners: Array, count: int) -> tuple[Array, Array, Array]:
        """For `count` matrices: the size of the support, the support, and the symmetric part on it.

        `owners` says which matrix each entry of A belongs to, and is negative for none.
        """
        n, wanted = self.order, owners >= 0
        owner, values = owners[wanted], self.A.data[wanted]
        is_imaginary, place = np.divmod(self._place[wanted], n * n)
        if self.is_complex:
            values = np.where(is_imaginary, 1j * values, values)
        i, j = np.divmod(place, n)
        used = np.zeros((count, n), dtype=bool)
        used[owner, i] = used[owner, j] = True
        sizes, position = used.sum(axis=1), used.cumsum(axis=1) - 1
        matrices = np.zeros((count, sizes.max(), sizes.max()), dtype=values.dtype)
        np.add.at(matrices, (owner, position[owner, i], position[owner, j]), values)
        return sizes, np.argsort(~used, axis=1, kind="stable"), (matrices + adjoint(matrices)) / 2


def _batches(sizes: Array, entries: int) -> Iterator[tuple[slice, int]]:
    """Runs of these falling support sizes, each with its largest. One slot, once turned, has so many `entries`."""
    start = 0
    while start < len(sizes):
        k = int(sizes[start])
        stop = min(start + max(1, BATCH_ENTRIES // entries), len(sizes))
        much_smaller = np.count_nonzero(sizes[start:stop] <= k // 2)
        if much_smaller * entries * k > BATCH_WORK:
            stop -= int(much_smaller)
        yield slice(start, stop), k
        start = stop
