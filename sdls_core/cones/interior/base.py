"""What a cone provides for following the central path.

A projection splits z into x − s, both in the cone, with x∘s = 0. On the path x∘s = μe instead, where ∘ is the cone's
Jordan product and e its identity. Nesterov and Todd (1997) scale the two to one point λ = T⁻¹x = Tᵀs. With
u = T⁻¹·Δx and v = Tᵀ·Δs, Newton's equations for a change h of x − s are

    u + v = aim,  where λ∘aim = μe − λ∘λ,      and      Δx − Δs = h.

So Δx depends on h through D = TTᵀ(I + TTᵀ)⁻¹, which tends to p′(z) as μ tends to zero.
"""

from abc import abstractmethod
from typing import NamedTuple, Self

from ...arrays import Array
from ..base import Linearised


class Move(NamedTuple):
    u: Array
    v: Array


class Pair(Linearised):
    """x and s for a stack of equal blocks, one row a block."""

    x: Array
    s: Array
    gap: float  # xᵀs
    degree: int  # eᵀe, so that the gap is μ·degree on the path

    @classmethod
    @abstractmethod
    def central(cls, shape: tuple[int, ...], size: float) -> Self:
        """x = s = size·e."""

    @abstractmethod
    def aim(self, mu: float, predicted: Move | None) -> Array:
        """The u + v that heads for x∘s = μe. It allows for the second-order term u∘v of a predicted move."""

    @abstractmethod
    def change(self, aim: Array, h: Array) -> Array:
        """Δx."""

    @abstractmethod
    def move(self, aim: Array, h: Array) -> Move: ...

    @abstractmethod
    def approach(self, move: Move) -> float:
        """The share of the way to the boundary that a move goes, for x or for s, whichever is greater."""

    @abstractmethod
    def moved(self, move: Move, length: float) -> Self: ...
