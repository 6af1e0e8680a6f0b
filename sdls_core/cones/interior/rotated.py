"""Pairs in the rotated second-order cone."""

from typing import Self

from ...arrays import Array, Matrix
from ..columns import Columns
from ..rotated import turn
from .base import Move, Pair
from .second_order import SecondOrderPair


class RotatedPair(Pair):
    """A second-order pair, turned. Its aims and moves stay upright."""

    def __init__(self, upright: SecondOrderPair) -> None:
        self.upright = upright
        self.x, self.s = turn(upright.x), turn(upright.s)
        self.gap, self.degree = upright.gap, upright.degree

    @classmethod
    def central(cls, shape: tuple[int, ...], size: float) -> Self:
        return cls(SecondOrderPair.central(shape, size))

    def derivative(self, h: Array) -> Array:
        return turn(self.upright.derivative(turn(h)))

    def curvature(self, columns: Columns) -> Matrix:
        return self.upright.curvature(columns)

    def aim(self, mu: float, predicted: Move | None) -> Array:
        return self.upright.aim(mu, predicted)

    def change(self, aim: Array, h: Array) -> Array:
        return turn(self.upright.change(aim, turn(h)))

    def move(self, aim: Array, h: Array) -> Move:
        return self.upright.move(aim, turn(h))

    def approach(self, move: Move) -> float:
        return self.upright.approach(move)

    def moved(self, move: Move, length: float) -> Self:
        return type(self)(self.upright.moved(move, length))
