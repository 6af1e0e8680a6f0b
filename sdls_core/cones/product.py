"""Projection onto a product of cones, with equal blocks handled as one stack."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ..arrays import Array, Matrix, vector
from ..errors import InputError
from .base import Projection
from .cone import Cone, as_cone
from .linear import Free, Nonnegative
from .rotated import Rotated
from .second_order import SecondOrder
from .semidefinite import Hermitian, Semidefinite


class Stack(NamedTuple):
    kind: type[Projection]
    entries: Array  # positions in the real vector, one row a block
    blocks: Array  # each row's place among the q, r and s blocks; empty for f and l


def _runs(starts: Array, length: int) -> Array:
    return starts[:, None] + np.arange(length)


class Product:
    """K as a cone of real vectors: the real parts of x, then the imaginary parts of its complex entries."""

    def __init__(self, K: Cone) -> None:
        self.length = K.size
        sizes = np.concatenate([K.q, K.r, np.square(np.array(K.s, dtype=np.int64))]).astype(np.int64)
        starts = K.f + K.l + np.cumsum(sizes) - sizes
        # A kind is an index into this table: the projection, and how many leading entries keep a free imaginary part.
        table: list[tuple[type[Projection], int]] = [(SecondOrder, 1), (Rotated, 2), (Semidefinite, 0), (Hermitian, 0)]
        kinds = np.repeat([0, 1, 2], [len(K.q), len(K.r), len(K.s)])
        kinds[len(K.q) + len(K.r) + np.array(K.scomplex, dtype=int) - 1] = 3

        is_complex = np.concatenate([np.zeros(K.f + K.l, dtype=bool), np.repeat(kinds == 3, sizes)])
        is_complex[np.array(K.xcomplex, dtype=int) - 1] = True
        self.complex_entries = np.flatnonzero(is_complex)
        tails = np.searchsorted(self.complex_entries, starts + np.array([lead for _, lead in table])[kinds])
        extras = np.searchsorted(self.complex_entries, starts + sizes) - tails

        self.stacks: list[Stack] = []
        free = np.ones(self.length + len(self.complex_entries), dtype=bool)
        shapes, shape_of = np.unique(np.column_stack([kinds, sizes, extras]), axis=0, return_inverse=True)
        for number, (kind, size, extra) in enumerate(shapes):
            blocks = np.flatnonzero(shape_of.ravel() == number)
            entries = np.hstack([_runs(starts[blocks], size), _runs(self.length + tails[blocks], extra)])
            self.stacks.append(Stack(table[kind][0], entries, blocks))
            free[entries] = False
        free[K.f : K.f + K.l] = False
        for cone, entries in ((Free, np.flatnonzero(free)), (Nonnegative, K.f + np.arange(K.l))):
            if entries.size:
                self.stacks.append(Stack(cone, entries[None, :], np.arange(0)))

    def to_real(self, z: Array) -> Array:
        return np.concatenate([z.real, z[self.complex_entries].imag])

    def from_real(self, z: Array) -> Array:
        return join_complex(z, self.complex_entries)

    def project(self, z: Array) -> "ProductProjection":
        return ProductProjection(self.stacks, z)


def join_complex(z: Array, positions: Array) -> Array:
    """A copy of z in which the trailing entries have become the imaginary parts at `positions`."""
    if not positions.size:
        return z.copy()
    joined = z[: -positions.size].astype(complex)
    joined[positions] += 1j * z[-positions.size :]
    return joined


class ProductProjection:
    def __init__(self, stacks: list[Stack], z: Array) -> None:
        self.parts = [(stack, stack.kind(z[stack.entries])) for stack in stacks]
        self.point = np.empty_like(z)
        for stack, part in self.parts:
            self.point[stack.entries] = part.point

    def derivative(self, h: Array) -> Array:
        result = np.empty_like(h)
        for stack, part in self.parts:
            result[stack.entries] = part.derivative(h[stack.entries])
        return result

    def curvature(self, A: Matrix) -> Iterator[tuple[Matrix, Matrix]]:
        """Pairs (W, B) such that A·p′·Aᵀ is about Σ W·Bᵀ."""
        for stack, part in self.parts:
            columns = A[:, stack.entries.ravel()]
            yield part.derivative_rows(columns), columns

    def spectra(self) -> list[Array]:
        found = {block: row for stack, part in self.parts for block, row in zip(stack.blocks, part.eigenvalues.copy())}
        return [found[block] for block in range(len(found))]


def require_declared(K: Cone, **data: Any) -> None:
    """Complex data with an all-real K would lose its imaginary part unnoticed."""
    for name, value in data.items():
        if np.iscomplexobj(value) and not (K.scomplex or K.xcomplex or K.ycomplex):
            raise InputError(
                f"{name} is complex, but K declares nothing complex. Set K.scomplex, K.xcomplex or K.ycomplex, "
                f"or pass the real part of {name}."
            )


def project(z: Any, K: Any) -> Array:
    """The point of K nearest to z, as a 1-D array. K is a `Cone` or a dict of its fields."""
    z, K = vector(z, "z"), as_cone(K)
    if K.size != z.size:
        raise InputError(f"K describes {K} but z has {z.size}. Make them agree.")
    require_declared(K, z=z)
    cone = Product(K)
    return cone.from_real(cone.project(cone.to_real(z)).point)
