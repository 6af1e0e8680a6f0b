"""One large symmetric matrix: whether it is definite, and its projection without forming more than is needed."""

from functools import cached_property

import numpy as np

from ....arrays import Array
from ....cones import clipping_slopes
from .eigen import decompose

SINGLE_PRECISION_FROM = 100  # below this order it saves too little to matter
MOST_CELLS, MOST_ENTRIES = 2000, 10_000_000  # for p′ to be formed as a matrix: 32 MB, from a factor of 80 MB


def rounding_level(order: int) -> float:
    """How close to zero rounding may leave an eigenvalue of a correlation matrix that should be zero.

    A decomposition errs by a small multiple of 2e-16·‖X‖, and ‖X‖ ≤ n. This allows some fifty times that.
    """
    return 1e-13 + 1e-14 * order


def exceeds(X: Array, floor: float = 0.0) -> bool:
    """Whether every eigenvalue is above `floor`, for the price of a Cholesky factorisation."""
    if floor:
        X = X.copy()
        X.flat[:: len(X) + 1] -= floor
    try:
        return bool(np.isfinite(np.linalg.cholesky(X).diagonal()).all())
    except np.linalg.LinAlgError:
        return False


class PsdProjection:
    """p(Z) and p′(Z) from Z's eigenpairs. If Q spans only a subspace, p projects onto the matrices on it."""

    def __init__(self, eigenvalues: Array, Q: Array) -> None:
        self.eigenvalues, self.Q = eigenvalues, Q
        self.negatives = int(np.searchsorted(eigenvalues, 0))
        self.positive_values, self.positive_vectors = eigenvalues[self.negatives :], Q[:, self.negatives :]

    @classmethod
    def of(cls, Z: Array, basis: Array | None = None) -> "PsdProjection":
        if basis is None:
            return cls(*decompose(Z))
        eigenvalues, Q = decompose(basis.T @ Z @ basis)
        return cls(eigenvalues, basis @ Q)

    def spectra(self) -> list[Array]:
        return [self.eigenvalues.copy()]

    def factor(self) -> Array:
        """B with BBᵀ = p(Z)."""
        return self.positive_vectors * np.sqrt(self.positive_values)

    def matrix(self) -> Array:
        B = self.factor()
        return B @ B.T

    def diagonal(self) -> Array:
        P = self.positive_vectors
        return np.einsum("ij,ij,j->i", P, P, self.positive_values)


class Derivative:
    """p′ at a projection, applied through the smaller side of the spectrum. Newton needs few of its digits."""

    def __init__(self, projection: PsdProjection, single: bool) -> None:
        self.eigenvalues, split = projection.eigenvalues, projection.negatives
        self.Q = projection.Q.astype(np.float32 if single else float, copy=False)
        order, rank = self.Q.shape
        # On a subspace I − p′ is not small, so there only the positive side will do.
        self.positive = 2 * split >= rank or rank < order
        negatives, positives = slice(split), slice(split, None)
        side, rest = (positives, negatives) if self.positive else (negatives, positives)
        self.side = np.ascontiguousarray(self.Q[:, side])
        sizes = np.abs(self.eigenvalues).astype(self.Q.dtype)
        # The slopes of p on the positive side, or of I − p on the negative. The 2 stands for the mirrored rows.
        self.slopes = np.ones((rank, self.side.shape[1]), self.Q.dtype)
        self.slopes[rest] = 2 * sizes[side] / (sizes[rest, None] + sizes[side] + np.finfo(self.Q.dtype).tiny)

    def _half(self, H: Array) -> Array:
        """The change of p, or of I − p, is the symmetric part of this."""
        return self.Q @ (self.slopes * (self.Q.T @ (H @ self.side))) @ self.side.T

    def of(self, H: Array) -> Array:
        """p′·H."""
        half = self._half(H)
        change = half + half.T
        change *= 0.5
        return change if self.positive else np.subtract(H, change, out=change)

    def of_matrix(self, H: Array, rows: Array, columns: Array) -> Array:
        """p′·H at the given cells."""
        half = self._half(H)
        cells, mirrors = rows * len(H) + columns, columns * len(H) + rows  # flat positions are quicker to take
        change = (half.take(cells) + half.take(mirrors)) / 2
        return change if self.positive else H.take(cells) - change

    def of_diagonal(self, h: Array) -> Array:
        """diag(p′·Diag(h))."""
        turned = self.Q.T @ (h.astype(self.Q.dtype)[:, None] * self.side)
        turned *= self.slopes
        change = np.einsum("ij,ij->i", self.Q @ turned, self.side)
        return change if self.positive else h - change

    @cached_property
    def _squares(self) -> tuple[Array, Array]:
        return np.square(self.Q) @ self.slopes, np.square(self.side)

    def own_effect(self, rows: Array, columns: Array) -> Array:
        """How much of a change in each cell survives in that cell: exact on the diagonal, close elsewhere."""
        left, right = self._squares
        if len(rows) == len(left) and (rows == columns).all():
            effect = np.einsum("ij,ij->i", left, right)
        else:
            whole = left @ right.T
            effect = (whole[rows, columns] + whole[columns, rows]) / 2
        return np.clip(effect if self.positive else 1 - effect, 0, 1).astype(float)

    def between(self, rows: Array, columns: Array) -> Array | None:
        """p′ as a matrix on the given cells, each a direction of unit length; None if it would be large."""
        a, b = np.triu_indices(len(self.eigenvalues))
        if len(rows) > MOST_CELLS or len(rows) * len(a) > MOST_ENTRIES:
            return None
        first, second = self.Q[rows].astype(float), self.Q[columns].astype(float)
        G = first[:, a] * second[:, b] + first[:, b] * second[:, a]
        G *= np.sqrt(clipping_slopes(self.eigenvalues, self.eigenvalues)[a, b] / np.where(a == b, 2, 1))
        G /= np.sqrt(np.where(rows == columns, 2, 1))[:, None]
        return G @ G.T
