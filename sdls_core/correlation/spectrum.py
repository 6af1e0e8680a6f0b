"""One large symmetric matrix: whether it is definite, and its projection without forming more than is needed."""

import ctypes
from functools import cached_property

import numpy as np

from ..arrays import Array
from ..cones.semidefinite import clipping_slopes

# NumPy and SciPy each bring a thread pool, and the idle one spins for a while. From this order on that hardly
# counts, and SciPy's LAPACK is used: working in place, it saves two copies of the matrix.
LARGE = 1200


def rounding_level(order: int) -> float:
    """Eigenvalues of a correlation matrix that lie this close to zero count as zero."""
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


def decompose(Z: Array) -> tuple[Array, Array]:
    """Eigenvalues and eigenvectors in Z's own precision. Z is overwritten."""
    if len(Z) < LARGE:
        # `numpy.linalg.eigh` always works in double precision, but the routine behind it has a single one too.
        routine = getattr(getattr(np.linalg, "_umath_linalg", None), "eigh_lo", None)
        if Z.dtype == np.float32 and routine is not None:
            values, Q = routine(Z, signature="f->ff")
            if np.isfinite(values).all():
                return values.astype(float), Q
        return np.linalg.eigh(Z.astype(float, copy=False))
    # `scipy.linalg.eigh` holds the interpreter's lock, which would freeze the app for everyone.
    # SciPy exports the same LAPACK routine for compiled callers.
    from scipy.linalg import cython_lapack

    capsule = cython_lapack.__pyx_capi__["ssyevd" if Z.dtype == np.float32 else "dsyevd"]
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    address = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    signature = name(capsule)
    if not signature.startswith(b"void (char *, char *, int *,"):  # a build with other integers
        return np.linalg.eigh(Z.astype(float, copy=False))
    syevd = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 11)(address(capsule, signature))
    n, Z = len(Z), np.ascontiguousarray(Z)
    values, work, indices = np.empty(n, Z.dtype), np.empty(2 * n * n + 200 * n, Z.dtype), np.empty(5 * n + 3, np.intc)
    order, work_size, index_size, failed = (np.array([size], np.intc) for size in (n, work.size, indices.size, 0))
    arguments = (order, Z, order, values, work, work_size, indices, index_size, failed)
    syevd(b"V", b"L", *(argument.ctypes.data for argument in arguments))
    if failed[0]:
        raise np.linalg.LinAlgError("Eigenvalues did not converge")
    return values.astype(float), Z.T


class Clipping:
    """p(Z) and p′(Z) from Z's eigenpairs. If Q spans only a subspace, p projects onto the matrices on it."""

    def __init__(self, eigenvalues: Array, Q: Array) -> None:
        self.eigenvalues, self.Q = eigenvalues, Q
        self.negatives = int(np.searchsorted(eigenvalues, 0))
        self.positive_values, self.positive_vectors = eigenvalues[self.negatives :], Q[:, self.negatives :]

    @classmethod
    def of(cls, Z: Array, basis: Array | None = None) -> "Clipping":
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
    """p′ at a clipping, applied through the smaller side of the spectrum. Newton needs few of its digits."""

    def __init__(self, clipping: Clipping, single: bool) -> None:
        self.eigenvalues, split = clipping.eigenvalues, clipping.negatives
        self.Q = clipping.Q.astype(np.float32 if single else float, copy=False)
        order, rank = self.Q.shape
        self.positive = 2 * split >= rank or rank < order
        side, rest = (slice(split, None), slice(split)) if self.positive else (slice(split), slice(split, None))
        self.side = np.ascontiguousarray(self.Q[:, side])
        sizes = np.abs(self.eigenvalues).astype(self.Q.dtype)
        # The slopes of p on the positive side, or of I − p on the negative. The 2 stands for the mirrored rows.
        self.slopes = np.ones((rank, self.side.shape[1]), self.Q.dtype)
        self.slopes[rest] = 2 * sizes[side] / (sizes[rest, None] + sizes[side] + np.finfo(self.Q.dtype).tiny)

    def of_matrix(self, H: Array, rows: Array, columns: Array) -> Array:
        """p′·H at the given cells."""
        half = self.Q @ (self.slopes * (self.Q.T @ (H @ self.side))) @ self.side.T
        change = (half.take(rows * len(H) + columns) + half.take(columns * len(H) + rows)) / 2
        return change if self.positive else H.take(rows * len(H) + columns) - change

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
        if len(rows) > 2000 or len(rows) * len(a) > 10_000_000:
            return None
        first, second = self.Q[rows].astype(float), self.Q[columns].astype(float)
        G = first[:, a] * second[:, b] + first[:, b] * second[:, a]
        G *= np.sqrt(clipping_slopes(self.eigenvalues, self.eigenvalues)[a, b] / (1 + (a == b)))
        G /= np.sqrt(1 + (rows == columns))[:, None]
        return G @ G.T
