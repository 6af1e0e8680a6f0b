"""Solvers for the Newton systems."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix, norm
from .point import Operator

DENSE_ORDER = 3000  # the largest system that is factorised as a dense matrix
SPARSE_WORK = 30_000_000  # the most products spent on forming a sparse one


def conjugate_gradients(
    times: Operator, rhs: Array, precondition: Operator, tolerance: float, most: int, units: Array | float = 1.0
) -> tuple[Array, bool]:
    """Solve times(d) = rhs until ‖units·residual‖ has shrunk by `tolerance`; also say whether it did.

    SciPy's `cg` neither takes matrices as unknowns nor stops when rounding makes the curvature negative,
    and here every iterate has to remain a descent direction.
    """
    d, residual = np.zeros_like(rhs), rhs.copy()
    target = tolerance * norm(units * rhs)
    search = precondition(residual)
    fit = np.vdot(residual, search)
    for _ in range(most):
        image = times(search)
        curvature = np.vdot(search, image)
        if not (curvature > 0 and fit > 0):
            break
        d += (fit / curvature) * search
        residual = residual - (fit / curvature) * image
        if norm(units * residual) <= target:
            return d, True
        preconditioned = precondition(residual)
        fit, previous = np.vdot(residual, preconditioned), fit
        search = preconditioned + (fit / previous) * search
    return d, False


def cholesky_solver(M: Array) -> Operator | None:
    """v → M⁻¹v, or None if M is not positive definite."""
    from scipy.linalg.blas import dtrsv  # on one thread, so it does not wake SciPy's pool to fight NumPy's

    try:
        upper = np.linalg.cholesky(M).T
    except np.linalg.LinAlgError:
        return None
    return lambda v: dtrsv(upper, dtrsv(upper, v, trans=1))


def sum_solver(terms: Iterable[tuple[Matrix, Matrix]], shift: Array) -> Operator | None:
    """A solver for diag(shift) + Σ W·Bᵀ, a positive definite sum of sparse products; None if it is too large."""
    from scipy.sparse.linalg import splu

    order = len(shift)
    total = sparse.diags_array(shift, format="csc")
    for W, B in terms:
        cells = order * W.shape[1]
        if order <= DENSE_ORDER and W.nnz > 0.2 * cells:
            total = total + (B.toarray() if B.nnz > 0.05 * cells else B) @ W.toarray().T
            continue
        W = W.tocsc()
        if order > DENSE_ORDER and np.diff(W.indptr).astype(float) @ np.diff(B.indptr) > SPARSE_WORK:
            return None
        total = total + W @ B.T
    diagonal = total.diagonal()
    if sparse.issparse(total) and (order > DENSE_ORDER or (order > 100 and total.nnz < 0.1 * order**2)):
        try:  # the lift keeps redundant rows from giving a zero pivot
            lifted = (total + sparse.diags_array(1e-13 * diagonal)).tocsc()
            return splu(lifted, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
        except RuntimeError:
            return None
    total = total.toarray() if sparse.issparse(total) else total
    for lift in (1e-14 * diagonal, 1e-11 * diagonal + 1e-15 * diagonal.max()):
        np.fill_diagonal(total, diagonal + lift)
        if solver := cholesky_solver(total):
            return solver
    return None
