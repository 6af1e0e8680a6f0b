"""What every cone provides."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

import numpy as np

from ..arrays import Array, Matrix
from .columns import Columns


class Linearised(ABC):
    """A stack of equal blocks with a symmetric map D, whose eigenvalues lie between 0 and 1."""

    @abstractmethod
    def derivative(self, h: Array) -> Array:
        """D·h. For a projection D is p′(z); where p has a kink, one element of its generalised Jacobian."""

    def curvature(self, columns: Any) -> Matrix:
        """A·D·Aᵀ, or something near it. It only preconditions Newton, so A·Aᵀ is never wrong."""
        return columns.diagonal(np.ones(columns.shape))


class Projection(Linearised):
    """The projections of a stack of equal blocks: `z`, `point` and `h` have one row a block."""

    name: ClassVar[str]  # in messages and on the pages
    has_blocks: ClassVar[bool] = True  # K lists the size of each block; otherwise it gives one count of entries
    is_matrix: ClassVar[bool] = False  # a block of size n is an n×n matrix
    smallest_size: ClassVar[int] = 1
    # How many leading entries of a block have a free imaginary part, while that of the others joins the block as
    # further entries. None: every imaginary part is free.
    leading_entries: ClassVar[int | None] = None

    point: Array
    eigenvalues: Array  # of z, ascending, one row a block; or any figures whose least is negative just outside the cone

    @abstractmethod
    def __init__(self, z: Array) -> None:
        """Set `point` and `eigenvalues`, and keep whatever the derivative needs."""

    @classmethod
    def arrange(cls, A: Matrix, blocks: int) -> Columns:
        """A stack's columns of A, as `curvature` takes them."""
        return Columns(A, blocks)

    @classmethod
    def length(cls, size: Any) -> Any:
        """The entries of x that a block of this size takes. `size` may be an array."""
        return size**2 if cls.is_matrix else size
