"""The smooth dual for a unit diagonal and locked cells (Malick 2004; Qi and Sun 2006), with A left implicit.

With D = diag(√w), the unknown is Z = D(X − floor)D. Each row of A reads one cell of X, so the residual is in
correlations whatever the weights.
"""

from functools import lru_cache

import numpy as np

from ....arrays import SUM_ROUNDING, TINY, Array, norm
from ....solver import Dual, Hessian, Operator, Pars, Point, Projected, cholesky_solver
from ..degeneracy.faces import scaled_basis
from ..degeneracy.floor import Floor
from ..linalg.spectrum import SINGLE_PRECISION_FROM, Derivative, PsdProjection, rounding_level
from ..task import DualStart, Task, symmetric_from

# Early decompositions are in single precision. Newton about squares the residual, so once that is this small (as a
# share of ‖b‖, or as a multiple of the tolerance) the next step could end the solve, and its digits have to be real.
LAST_SINGLE_SHARE, LAST_SINGLE_TOLERANCES = 3e-3, 300
# A single-precision gradient that turns out this small is mostly noise, and is computed again.
NOISY_SHARE, NOISY_TOLERANCES = 3e-5, 2
SMALL_CHANGE = 0.5  # of C since an earlier solve, after which its y is too good for single precision
SINGLE_NOISE = 1e-5  # the relative error of a value computed in single precision
RUNAWAY_SHARE = 0.25  # of n, the largest eigenvalue that a valid matrix can have: one this negative needs all digits
# Adding t·I helps if this much of the gradient is the same for all variables. Where a few variables are to blame, it
# pushes the others' eigenvalues below zero, which cost a stressed block up to ten more decompositions.
EVEN_SHARE = 0.6
LEAST_SHIFT = 1e-14  # of the spectrum, relative to its size; a smaller one is rounding
LEAST_CURVATURE = 1e-8  # keeps the preconditioner finite


@lru_cache(maxsize=16)
def _signs(order: int) -> Array:
    return np.random.default_rng(0).choice([-1.0, 1.0], order)


def sketch(C: Array) -> Array:
    return C @ _signs(len(C))


def with_unit_diagonal(projection: PsdProjection, above_floor: float) -> Array:
    """Rescaling the rows of the factor corrects the diagonal and cannot make the matrix indefinite."""
    B = projection.factor()
    B *= np.sqrt(above_floor / np.maximum(np.einsum("ij,ij->i", B, B), TINY))[:, None]
    X = B @ B.T
    np.fill_diagonal(X, 1)
    return X.clip(-1, 1, out=X)


class CellDual(Dual):
    def __init__(self, task: Task, floor: Floor, pars: Pars) -> None:
        self.task, self.floor, self.n = task, floor, len(task)
        self.diagonal_only = task.limits is None
        w = np.ones(self.n) if task.weights is None else task.weights
        self.typical = 1.0 if task.weights is None else float(np.exp(np.log(w).mean()))
        self.scale = np.sqrt(w / self.typical)
        self.basis = scaled_basis(floor.basis, self.scale)

        # The cells that the rows of A read: the diagonal, then the locks.
        self.rows = self.columns = np.arange(self.n)
        b = 1 - (floor.aim.diagonal() if isinstance(floor.aim, np.ndarray) else np.full(self.n, floor.aim))
        if not self.diagonal_only:
            rows, columns = np.nonzero(np.triu(task.locked))
            b = np.concatenate([b, np.sqrt(2) * (task.box[0] - floor.matrix(self.n))[rows, columns]])
            self.rows, self.columns = np.concatenate([self.rows, rows]), np.concatenate([self.columns, columns])
        self.lengths = 1 / (self.scale[self.rows] * self.scale[self.columns])  # of the rows of A
        self.twice = np.where(self.rows == self.columns, 1, np.sqrt(2))  # a cell off the diagonal counts twice
        super().__init__(b, self.lengths**2, eps=pars.eps, reg=pars.reg, scaling=pars.scaling)

        # Single precision serves only well-scaled problems: the derivative early and late, the decomposition early.
        # No valid matrix has a norm above n, so one of twice that is badly scaled.
        self.target_size = norm(task.C) * self.scale.max() ** 2
        self.is_well_scaled_and_large = self.n >= SINGLE_PRECISION_FROM and self.target_size <= 2 * self.n
        self.decompose_in_single = self.is_well_scaled_and_large and self.diagonal_only and pars.method == "newton"

    @property
    def _cells(self) -> Array:
        return self.rows * self.n + self.columns

    def start_at(self, y: Array) -> DualStart:
        return DualStart(self._cells, y, sketch(self.task.C))

    def y_from(self, start: DualStart | None) -> Array:
        """An earlier solve's multipliers, for the cells that are still held."""
        y = np.zeros_like(self.b)
        if start is not None:
            _, here, there = np.intersect1d(self._cells, start.cells, assume_unique=True, return_indices=True)
            y[here] = start.y[there]
            if norm(start.sketch - sketch(self.task.C)) < SMALL_CHANGE:
                self.use_full_precision()
        return y

    def _spread(self, y: Array, dtype: type = float) -> Array:
        """Aᵀy."""
        base: Array = np.zeros((self.n, self.n), dtype)
        return symmetric_from(y * self.lengths / self.twice, (self.rows, self.columns), base)

    def _shifted_target(self, y: Array) -> Array:
        """c + Aᵀy, as a matrix."""
        Z = self.task.C.astype(np.float32 if self.decompose_in_single else float)
        on_diagonal = slice(None, None, self.n + 1)
        if isinstance(self.floor.aim, np.ndarray):
            Z -= self.floor.aim
        else:
            Z.flat[on_diagonal] -= self.floor.aim
        if self.task.weights is not None:
            Z *= np.outer(self.scale, self.scale)
        if self.diagonal_only:
            Z.flat[on_diagonal] += y * self.lengths
        else:
            Z += self._spread(y)
        return Z

    def project(self, y: Array) -> Projected:
        x = self._decomposed(y)
        noise_level = max(NOISY_SHARE * self.size, NOISY_TOLERANCES * self.tolerance)
        if self.decompose_in_single and norm(x.Ax - self.b + self.reg * y) < noise_level:
            del x  # its eigenvectors would otherwise live through the next decomposition
            self.use_full_precision()
            return self._decomposed(y)
        return x

    def _decomposed(self, y: Array) -> Projected:
        self.evaluations += 1
        return self._projected(y, PsdProjection.of(self._shifted_target(y), self.basis))

    def _projected(self, y: Array, projection: PsdProjection) -> Projected:
        cells = projection.diagonal() if self.diagonal_only else projection.matrix()[self.rows, self.columns]
        length = norm(projection.positive_values)
        single = projection.Q.dtype == np.float32
        size_of_terms = norm(projection.eigenvalues) * length + np.abs(self.b) @ np.abs(y)
        noise = (SINGLE_NOISE if single else SUM_ROUNDING) * size_of_terms
        return Projected(length**2, cells * self.lengths * self.twice, float(noise), projection, single)

    def note_progress(self, point: Point) -> None:
        if norm(point.gradient) <= max(LAST_SINGLE_SHARE * self.size, LAST_SINGLE_TOLERANCES * self.tolerance):
            self.use_full_precision()

    def use_full_precision(self) -> None:
        self.decompose_in_single = False

    def recentre(self, point: Point) -> tuple[Array, Projected] | None:
        """The best y along the direction that adds t·I, which shifts the eigenvalues and keeps the vectors."""
        if not self.diagonal_only or self.reg:
            return None
        if abs(point.gradient.mean()) * np.sqrt(self.n) < EVEN_SHARE * norm(point.gradient):
            return None
        values, along = point.state.eigenvalues, 1 / self.lengths
        # As in projecting onto a simplex: the shift after which the positive eigenvalues sum to the right trace.
        shift = np.min((self.b @ along - np.cumsum(values[::-1])) / np.arange(1, self.n + 1))
        if not abs(shift) > LEAST_SHIFT * np.abs(values).max():
            return None
        y = point.y + shift * along
        return y, self._projected(y, PsdProjection(values + shift, point.state.Q))

    def hessian(self, point: Point) -> Hessian:
        multipliers_run_away = -point.state.eigenvalues[0] >= RUNAWAY_SHARE * self.n
        derivative = Derivative(point.state, single=self.is_well_scaled_and_large and not multipliers_run_away)
        cells = self.rows, self.columns

        def times(v: Array) -> Array:
            if self.diagonal_only:
                return derivative.of_diagonal(v * self.lengths) * self.lengths
            return derivative.of_matrix(self._spread(v, derivative.Q.dtype.type), *cells) * self.lengths * self.twice

        def factorise(shift: Array) -> Operator | None:
            M = derivative.between(*cells)
            return None if M is None else cholesky_solver(M * np.outer(self.lengths, self.lengths), shift)

        diagonal = np.maximum(derivative.own_effect(*cells), LEAST_CURVATURE) * self.lengths**2
        return Hessian(times, diagonal, factorise)

    def runs_away(self, point: Point) -> bool:
        length = norm(point.state.positive_values)
        return not self.diagonal_only and bool(self.b @ point.y > length * (length + self.target_size))

    def certificate(self, point: Point, step: Array) -> Array | None:
        """A feasible Z has bᵀd = ⟨Z, Aᵀd⟩ ≤ trace(Z)·λmax(Aᵀd), and its trace is known."""
        trace = self.b[: self.n] @ self.scale**2
        for d in (step, point.y):
            M = self._spread(d)
            top = np.linalg.eigvalsh(M if self.basis is None else self.basis.T @ M @ self.basis)[-1]
            if self.b @ d > trace * (top + rounding_level(self.n) * norm(M)):
                return d / norm(d)
        return None

    def multiplier(self, y: Array) -> Array:
        """The cone's, p(Z) − Z, for the task's own weights."""
        self.use_full_precision()
        Z = self._shifted_target(y)
        return (
            (PsdProjection.of(Z.copy(), self.basis).matrix() - Z) * np.outer(self.scale, self.scale) * self.typical**2
        )

    def ray(self, certificate: Array) -> Array:
        """The direction in which that multiplier grows without end."""
        return -self._spread(certificate) * np.outer(self.scale, self.scale)

    def primal(self, point: Point) -> Array:
        X = point.state.matrix() / np.outer(self.scale, self.scale)
        return (X + self.floor.matrix(self.n)).ravel()

    def finish(self, point: Point) -> Array:
        """The answer with its rules exact."""
        if not self.diagonal_only:
            return self.task.impose(self.primal(point).reshape(self.n, self.n))
        return with_unit_diagonal(point.state, self.b[0])

    def acceptable(self, point: Point) -> bool:
        return not point.single and (self.diagonal_only or self.floor.cleared_by(self.finish(point)))
