"""Newton's equations H·step = rhs, for steps that stay on the face: A·step = 0."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ....arrays import SUM_ROUNDING, Array
from ....solver import Operator
from ..linalg.eigen import LARGE
from .terms import Semidefinite, Term

CORNER = 1e200  # keeps the bordered matrix definite, and changes only its factor's last block
MOST_FOR_QR = 4000  # unknowns, at which it takes a gigabyte


def newton_solver(diagonal: Array, cone: Semidefinite, others: Sequence[Term], A: Array) -> Operator:
    """H is this diagonal plus the terms' curvatures. Raises `LinAlgError` if rounding has made it useless."""
    from scipy.linalg.blas import dtrsv  # on one thread, so it does not wake SciPy's pool to fight NumPy's

    upper, turned = _by_cholesky(diagonal, [cone, *others], A) or _by_qr(diagonal, cone, others, A)
    upper = np.asfortranarray(upper)
    if not len(A):
        return lambda rhs: dtrsv(upper, dtrsv(upper, rhs, trans=1))
    Q = np.linalg.qr(turned)[0]

    def solve(rhs: Array) -> Array:
        half = dtrsv(upper, _without(A, rhs), trans=1)
        return _without(A, dtrsv(upper, _without(Q.T, half)))

    return solve


def _without(rows: Array, v: Array) -> Array:
    """The part of v that is orthogonal to these orthonormal rows."""
    return v - rows @ v @ rows


def _by_cholesky(diagonal: Array, terms: Sequence[Term], A: Array) -> tuple[Array, Array] | None:
    """R with RᵀR = H, and R⁻ᵀAᵀ. Both are parts of the Cholesky factor of H bordered by A."""
    from scipy.linalg.lapack import dpotrf

    size, M = len(diagonal), np.diag(np.append(diagonal, np.full(len(A), CORNER)))
    M[size:, :size] = A
    for term in terms:
        term.add_curvature(M[:size, :size])
    if len(M) >= LARGE:  # SciPy works in place, which saves two copies of a matrix that may take a gigabyte
        upper, failed = dpotrf(M.T, overwrite_a=True, clean=False)
        return None if failed else (upper[:size, :size], upper[:size, size:])
    try:
        upper = np.linalg.cholesky(M).T
    except np.linalg.LinAlgError:
        return None
    return upper[:size, :size], upper[:size, size:]


def _by_qr(diagonal: Array, cone: Semidefinite, others: Sequence[Term], A: Array) -> tuple[Array, Array]:
    """The same without forming H, which would lose half the digits. It costs ten times as much."""
    if len(diagonal) > MOST_FOR_QR:
        raise np.linalg.LinAlgError("The Newton matrix is not definite")
    rest = np.diag(diagonal)
    for term in others:
        term.add_curvature(rest)
    np.fill_diagonal(rest, rest.diagonal() * (1 + SUM_ROUNDING) + 1 / CORNER)
    upper: Any = np.linalg.qr(np.vstack([cone.curvature_root(), np.linalg.cholesky(rest).T]), mode="r")
    return upper, np.linalg.solve(upper.T, A.T) if len(A) else A.T
