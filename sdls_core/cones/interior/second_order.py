"""Pairs in the second-order cone, with the scaling of Nesterov and Todd (1997)."""

from typing import Self

import numpy as np

from ...arrays import Array, Matrix
from ..columns import Columns
from .base import Move, Pair


def _dot(a: Array, b: Array) -> Array:
    return np.einsum("...j,...j->...", a, b)[..., None]


def _length(z: Array) -> Array:
    """‖w‖, for z = (t, w)."""
    return np.sqrt(_dot(z[:, 1:], z[:, 1:]))


def _determinant(z: Array) -> Array:
    t, length = z[:, :1], _length(z)
    return (t - length) * (t + length)


def _reflected(z: Array) -> Array:
    return np.hstack([z[:, :1], -z[:, 1:]])


def _jordan_product(a: Array, b: Array) -> Array:
    return np.hstack([_dot(a, b), a[:, :1] * b[:, 1:] + b[:, :1] * a[:, 1:]])


class SecondOrderPair(Pair):
    """T is symmetric. Its three `stretches` apply along (1, axis), along (1, −axis), and around the axis."""

    def __init__(self, x: Array, s: Array, x_size: Array, s_size: Array, products: Array) -> None:
        """Each block's √det x, √det s and xᵀs are given, since x and s themselves would lose them in rounding."""
        self.determinant = x_size * s_size  # of λ
        x_unit, s_unit = x / x_size, s / s_size
        height = np.sqrt((1 + products / self.determinant) / 2)
        midpoint = (x_unit + _reflected(s_unit)) / (2 * height)
        length = _length(midpoint)
        self.axis = midpoint[:, 1:] / np.where(length > 0, length, 1)
        boost = midpoint[:, :1] + length
        self.stretches = np.sqrt(x_size / s_size) * np.stack([boost, 1 / boost, np.ones_like(boost)])
        self.slopes = self.stretches**2 / (1 + self.stretches**2)
        x_weight, s_weight = height + s_unit[:, :1], height + x_unit[:, :1]
        w = (x_weight * x_unit[:, 1:] + s_weight * s_unit[:, 1:]) / (x_weight + s_weight)
        self.scaled = np.sqrt(self.determinant) * np.hstack([np.sqrt(1 + _dot(w, w)), w])
        # Taken afresh from T and λ, or the rounding errors of earlier and larger points would set them at odds.
        self.x, self.s = self._stretch(self.stretches, self.scaled), self._stretch(1 / self.stretches, self.scaled)
        self.gap, self.degree = float(np.vdot(self.scaled, self.scaled)), len(x)

    @classmethod
    def central(cls, shape: tuple[int, ...], size: float) -> Self:
        x = np.zeros(shape)
        x[:, 0] = size
        sizes = x[:, :1]
        return cls(x, x, sizes, sizes, sizes**2)

    def _stretch(self, factors: Array, h: Array) -> Array:
        along, against, around = factors
        t, w = h[..., :1], h[..., 1:]
        radial = _dot(self.axis, w)
        first, second = along * (t + radial) / 2, against * (t - radial) / 2
        return np.concatenate([first + second, around * w + (first - second - around * radial) * self.axis], axis=-1)

    def derivative(self, h: Array) -> Array:
        return self._stretch(self.slopes, h)

    def curvature(self, columns: Columns) -> Matrix:
        return columns.axial(self.derivative, self.axis, self.slopes[-1])

    def aim(self, mu: float, predicted: Move | None) -> Array:
        wanted = np.zeros_like(self.x) if predicted is None else -_jordan_product(*predicted)
        wanted[:, 0] += mu
        t = _dot(_reflected(self.scaled), wanted) / self.determinant  # λ∘(t, w) = wanted
        w = (wanted[:, 1:] - t * self.scaled[:, 1:]) / self.scaled[:, :1]
        return np.hstack([t, w]) - self.scaled

    def change(self, aim: Array, h: Array) -> Array:
        return self._stretch(self.slopes / self.stretches, aim) + self.derivative(h)

    def move(self, aim: Array, h: Array) -> Move:
        u = self._stretch(1 / (1 + self.stretches**2), aim) + self._stretch(self.slopes / self.stretches, h)
        return Move(u, aim - u)

    def approach(self, move: Move) -> float:
        return max(map(self._approach, move))

    def _approach(self, d: Array) -> float:
        """The larger root r of det(r·λ + d) = 0."""
        mixed = _dot(_reflected(self.scaled), d)
        discriminant = np.maximum(mixed**2 - self.determinant * _determinant(d), 0)
        return float(((np.sqrt(discriminant) - mixed) / self.determinant).max())

    def moved(self, move: Move, length: float) -> Self:
        scaled_x, scaled_s = self.scaled + length * move.u, self.scaled + length * move.v
        x, s = self._stretch(self.stretches, scaled_x), self._stretch(1 / self.stretches, scaled_s)
        around = self.stretches[-1]
        x_size, s_size = np.sqrt(_determinant(scaled_x)) * around, np.sqrt(_determinant(scaled_s)) / around
        return type(self)(x, s, x_size, s_size, _dot(scaled_x, scaled_s))
