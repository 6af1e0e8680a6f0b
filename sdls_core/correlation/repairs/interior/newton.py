"""Newton's equations H·step = rhs, for steps that stay on the face."""

from collections.abc import Sequence

import numpy as np

from ....arrays import Array
from ....solver import Operator
from ..linalg.eigen import LARGE
from .terms import Term

# Near the end rounding can make H indefinite. Its diagonal is then raised by these shares of itself, in turn.
LIFTS = (0.0, 1e-14, 1e-12, 1e-10)
CORNER = 1e200  # keeps the bordered matrix definite, and changes only its factor's last block


def newton_solver(diagonal: Array, terms: Sequence[Term], equations: Array) -> Operator:
    """H is this diagonal plus the terms' curvatures. Raises `LinAlgError` if rounding has made it useless."""
    from scipy.linalg.blas import dtrsv  # on one thread, so it does not wake SciPy's pool to fight NumPy's

    size, factor = len(diagonal), _bordered_factor(diagonal, terms, equations)
    upper = np.asfortranarray(factor[:size, :size].T)
    if not len(equations):
        return lambda rhs: dtrsv(upper, dtrsv(upper, rhs, trans=1))
    Q = np.linalg.qr(factor[size:, :size].T)[0]

    def solve(rhs: Array) -> Array:
        half = dtrsv(upper, _without(equations, rhs), trans=1)
        return _without(equations, dtrsv(upper, _without(Q.T, half)))

    return solve


def _without(rows: Array, v: Array) -> Array:
    """The part of v that is orthogonal to these orthonormal rows."""
    return v - rows @ v @ rows


def _bordered_factor(diagonal: Array, terms: Sequence[Term], A: Array) -> Array:
    """L with LLᵀ = H, and below it A·L⁻ᵀ: the first columns of the Cholesky factor of H bordered by A."""
    size = len(diagonal)
    for lift in LIFTS:
        M = np.diag(np.append(diagonal, np.full(len(A), CORNER)))
        M[size:, :size] = A
        for term in terms:
            term.add_curvature(M[:size, :size])
        M.flat[:: len(M) + 1] *= 1 + lift
        if (factor := _cholesky(M)) is not None:
            return factor
    raise np.linalg.LinAlgError("The Newton matrix is not definite")


def _cholesky(M: Array) -> Array | None:
    """From M's lower triangle. SciPy works in place, which saves two copies of a matrix that may take a gigabyte."""
    from scipy.linalg.lapack import dpotrf

    if len(M) >= LARGE:
        upper, failed = dpotrf(M.T, overwrite_a=True, clean=False)
        return None if failed else upper.T
    try:
        return np.linalg.cholesky(M)
    except np.linalg.LinAlgError:
        return None
