"""Solvers for the Newton systems."""

import numpy as np
from scipy import sparse

from ..arrays import Array, Matrix, is_sparse, norm
from ..cones import DENSE_ORDER
from .point import Hessian, Operator

MOST_STEPS = 400  # of conjugate gradients, once they are preconditioned by a factorisation
SMALL_ORDER = 100  # up to here a dense factorisation is the quicker, however sparse the system
DENSE_SUM = 0.1  # the share of nonzero entries from which it is the quicker at any order
# Redundant rows make a system singular, so its diagonal is raised by a share of itself and of its largest entry.
DENSE_LIFTS = ((1e-14, 0.0), (1e-11, 1e-15))  # tried in turn
SPARSE_LIFT = 1e-13


class NewtonSystem:
    """Conjugate gradients, preconditioned by the diagonal until that fails once and by a factorisation after."""

    factorising = False

    def solve(self, hessian: Hessian, shift: Array, rhs: Array, accuracy: float, units: Array) -> Array:
        """(hessian + diag(shift))⁻¹ rhs, to a relative residual of `accuracy` in the given units."""
        diagonal = hessian.diagonal + shift

        def times(v: Array) -> Array:
            return hessian.times(v) + shift * v

        if not self.factorising:
            steps = hessian.cheap_steps
            d, converged = conjugate_gradients(times, rhs, lambda v: v / diagonal, accuracy, steps, units)
            if converged:
                return d
            self.factorising = True
        precondition = hessian.factorise(shift) or (lambda v: v / diagonal)
        return conjugate_gradients(times, rhs, precondition, accuracy, MOST_STEPS, units)[0]


def conjugate_gradients(
    times: Operator, rhs: Array, precondition: Operator, tolerance: float, most: int, units: Array
) -> tuple[Array, bool]:
    """Solve times(d) = rhs until ‖units·residual‖ has shrunk by `tolerance`; also say whether it did.

    Unlike SciPy's `cg` it stops when rounding makes the curvature negative, so d is always a descent direction.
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


def cholesky_solver(M: Array, shift: Array | float = 0.0) -> Operator | None:
    """v → (M + diag(shift))⁻¹v, or None if that is not positive definite. Overwrites M's diagonal."""
    from scipy.linalg.blas import dtrsv  # on one thread, so it does not wake SciPy's pool to fight NumPy's

    diagonal = M.diagonal() + shift
    for own_share, largest_share in DENSE_LIFTS:
        np.fill_diagonal(M, diagonal + (own_share * diagonal + largest_share * diagonal.max()))
        try:
            upper = np.linalg.cholesky(M).T
        except np.linalg.LinAlgError:
            continue
        return lambda v: dtrsv(upper, dtrsv(upper, v, trans=1))  # noqa: B023
    return None


def sum_solver(terms: list[Matrix], shift: Array) -> Operator | None:
    """A solver for diag(shift) plus the terms, which are positive semidefinite, dense or sparse; None if it fails."""
    from scipy.sparse.linalg import splu

    order = len(shift)
    if order <= SMALL_ORDER or not all(map(is_sparse, terms)):
        return cholesky_solver(sum(term.toarray() if is_sparse(term) else term for term in terms), shift)
    total = sum(terms[1:], start=terms[0])
    if order <= DENSE_ORDER and total.nnz > DENSE_SUM * order**2:
        return cholesky_solver(total.toarray(), shift)
    lift = shift + SPARSE_LIFT * (total.diagonal() + shift)
    lifted = total + sparse.csr_array((lift, np.arange(order), np.arange(order + 1)))
    try:  # SuperLU takes columns, and those of a symmetric matrix are its rows
        return splu(lifted.T, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve
    except RuntimeError:
        return None
