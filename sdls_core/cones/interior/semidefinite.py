"""Pairs of positive definite matrices, real and complex."""

from typing import Self

import numpy as np

from ...arrays import Array, Matrix
from ..matrices import adjoint, as_entries, as_matrices
from ..matrix_columns import MatrixColumns
from .base import Move, Pair


class ScaledMatrices:
    """X = GΛGᴴ and S = G⁻ᴴΛG⁻¹ with Λ diagonal, so T takes U to GUGᴴ (Todd, Toh and Tütüncü 1998).

    G and Λ are what is updated: they keep eigenvalues that X and S themselves would lose in rounding.
    """

    def __init__(self, G: Array, scaled: Array) -> None:
        self.G, self.scaled = G, scaled
        self.gap, self.degree = float(np.vdot(scaled, scaled)), scaled.size
        self.identity = np.eye(scaled.shape[1])
        self.Lambda = self.identity * scaled[:, None, :]

    def aim(self, mu: float, predicted: Move | None) -> Array:
        if predicted is None:
            return self.identity * (mu / self.scaled - self.scaled)[:, None, :]
        half = mu * self.identity - predicted.u @ predicted.v
        return (half + adjoint(half)) / (self.scaled[:, :, None] + self.scaled[:, None, :]) - self.Lambda

    def approach(self, move: Move) -> float:
        relative = np.array(move) / np.sqrt(self.scaled[:, :, None] * self.scaled[:, None, :])
        return -float(np.linalg.eigvalsh(relative).min())

    def moved(self, move: Move, length: float) -> Self:
        L = np.linalg.cholesky(self.Lambda + length * move.u)
        squares, U = np.linalg.eigh(adjoint(L) @ (self.Lambda + length * move.v) @ L)
        scaled = np.sqrt(squares)
        return type(self)(self.G @ L @ U / np.sqrt(scaled)[:, None, :], scaled)


class SemidefinitePair(ScaledMatrices, Pair):
    is_complex = False

    def __init__(self, G: Array, scaled: Array) -> None:
        super().__init__(G, scaled)
        # With G = Q·diag(g)·Vᴴ, T multiplies entry ij by gᵢgⱼ on its way from the basis V to the basis Q.
        self.Q, g, self.Vh = np.linalg.svd(G)
        self.Qh, self.V = adjoint(self.Q), adjoint(self.Vh)
        self.stretches = g[:, :, None] * g[:, None, :]
        self.divisors = 1 + self.stretches**2
        self.slopes = self.stretches**2 / self.divisors
        turned = self.Vh @ self.Lambda @ self.V
        self.x, self.s = self._from_basis(turned * self.stretches), self._from_basis(turned / self.stretches)

    @classmethod
    def central(cls, shape: tuple[int, ...], size: float) -> Self:
        zero = as_matrices(np.zeros(shape), cls.is_complex)
        return cls(zero + np.eye(zero.shape[1]), np.full(zero.shape[:2], size))

    def _to_basis(self, h: Array) -> Array:
        return self.Qh @ as_matrices(h, self.is_complex) @ self.Q

    def _from_basis(self, M: Array) -> Array:
        return as_entries(self.Q @ M @ self.Qh)

    def derivative(self, h: Array) -> Array:
        return self._from_basis(self.slopes * self._to_basis(h))

    def curvature(self, columns: MatrixColumns) -> Matrix:
        return columns.spectral(self.Q, self.slopes)

    def _turned_u(self, aim: Array, h: Array) -> Array:
        return (self.Vh @ aim @ self.V + self.stretches * self._to_basis(h)) / self.divisors

    def change(self, aim: Array, h: Array) -> Array:
        return self._from_basis(self.stretches * self._turned_u(aim, h))

    def move(self, aim: Array, h: Array) -> Move:
        u = self.V @ self._turned_u(aim, h) @ self.Vh
        return Move(u, aim - u)


class HermitianPair(SemidefinitePair):
    is_complex = True
