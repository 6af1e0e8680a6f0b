"""What every cone provides."""

from typing import Protocol

from ..arrays import Array, Matrix


class Projection(Protocol):
    """The projections of a stack of equal blocks: `z`, `point` and `h` have one row a block."""

    point: Array
    eigenvalues: Array  # of z, ascending, one row a block

    def __init__(self, z: Array) -> None: ...

    def derivative(self, h: Array) -> Array:
        """p′(z)·h. Where p has a kink, one element of its generalised Jacobian."""
        ...

    def derivative_rows(self, A: Matrix) -> Matrix:
        """A·p′(z) for a sparse A, or something near it if exactness is dear. It preconditions Newton."""
        ...
