"""What every cone provides."""

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from ..arrays import Array, Matrix


class Projection(ABC):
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

    @abstractmethod
    def derivative(self, h: Array) -> Array:
        """p′(z)·h. Where p has a kink, one element of its generalised Jacobian."""

    def derivative_rows(self, A: Matrix) -> Matrix:
        """A·p′(z) for a sparse A, or something near it. It only preconditions Newton, so A itself is never wrong."""
        return A

    @classmethod
    def length(cls, size: Any) -> Any:
        """The entries of x that a block of this size takes. `size` may be an array."""
        return size**2 if cls.is_matrix else size
