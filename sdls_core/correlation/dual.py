"""The smooth dual for a unit diagonal and locked cells (Malick 2004; Qi and Sun 2006), with A left implicit.

With D = diag(√w), the unknown is Z = D(X − floor)D. Each row of A reads one cell of X, so the residual is in
correlations whatever the weights.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import ROUNDING, Array, norm
from ..cones.semidefinite import clipping_slopes
from ..solver.linear_algebra import cholesky_solver
from ..solver.pars import Pars
from ..solver.point import Dual, Hessian, Operator, Point
from .face import locked_blocks
from .spectrum import Clipping, Derivative, rounding_level
from .task import Floor, Task, symmetric_from


class CellDual(Dual):
    def __init__(self, task: Task, floor: Floor, pars: Pars) -> None:
        self.task, self.floor, self.n = task, floor, len(task)
        w = np.ones(self.n) if task.weights is None else task.weights
        self.scale = np.sqrt(w / np.exp(np.log(w).mean()))
        self.basis = floor.scaled_basis(self.scale)
        self.rows = self.columns = np.arange(self.n)
        b = 1 - np.broadcast_to(floor.aim.diagonal() if isinstance(floor.aim, np.ndarray) else floor.aim, self.n)
        if task.limits is not None:
            rows, columns = np.nonzero(np.triu(task.locked))
            b = np.concatenate([b, np.sqrt(2) * (task.box[0] - floor.matrix(self.n))[rows, columns]])
            self.rows, self.columns = np.concatenate([self.rows, rows]), np.concatenate([self.columns, columns])
        self.plain = task.limits is None
        self.lengths = 1 / (self.scale[self.rows] * self.scale[self.columns])  # of the rows of A
        self.twice = np.where(self.rows == self.columns, 1, np.sqrt(2))  # a cell off the diagonal counts twice
        super().__init__(b, self.lengths**2, pars.reg, pars.scaling)
        self.tolerance = self.size * pars.eps
        self.target_size = norm(task.C) * self.scale.max() ** 2
        # Single precision serves only well-scaled problems: the derivative early and late, the decomposition early.
        self.tame = self.n >= 100 and self.target_size <= 2 * self.n
        self.single = self.tame and self.plain and pars.method == "newton"
        self.latest = np.inf

    def _spread(self, y: Array, dtype: type = float) -> Array:
        """Aᵀy."""
        base: Array = np.zeros((self.n, self.n), dtype)
        return symmetric_from(y * self.lengths / self.twice, (self.rows, self.columns), base)

    def evaluate(self, y: Array) -> Point:
        self.evaluations += 1
        # Newton about squares the residual. Once that could end the solve, the digits have to be real.
        self.single = self.single and self.latest > max(3e-3 * self.size, 300 * self.tolerance)
        Z = self.task.C.astype(np.float32 if self.single else float)
        if isinstance(self.floor.aim, np.ndarray):
            Z -= self.floor.aim
        else:
            Z.flat[:: self.n + 1] -= self.floor.aim
        if self.task.weights is not None:
            Z *= np.outer(self.scale, self.scale)
        if self.plain:
            Z.flat[:: self.n + 1] += y * self.lengths
        else:
            Z += self._spread(y)
        point = self._point(y, Clipping.of(Z, self.basis))
        if self.single and norm(point.gradient) < max(3e-5 * self.size, 2 * self.tolerance):
            self.single = False
            del Z, point
            return self.evaluate(y)
        return point

    def _point(self, y: Array, clipping: Clipping) -> Point:
        cells = clipping.diagonal() if self.plain else clipping.matrix()[self.rows, self.columns]
        kept = norm(clipping.positive_values)
        rough = clipping.Q.dtype == np.float32
        noise = (1e-5 if rough else 8 * ROUNDING) * (norm(clipping.eigenvalues) * kept + np.abs(self.b) @ np.abs(y))
        point = self.point(y, 0.5 * kept**2, cells * self.lengths * self.twice, float(noise), clipping)
        return replace(point, rough=rough)

    def refine(self, point: Point) -> Point:
        self.single = False
        return self.evaluate(point.y)

    def recentre(self, point: Point) -> Point:
        """The best y along the direction that adds t·I, which shifts the eigenvalues and keeps the vectors."""
        if self.plain and not self.reg:
            values, along = point.projection.eigenvalues, 1 / self.lengths
            shift = np.min((self.b @ along - np.cumsum(values[::-1])) / np.arange(1, self.n + 1))
            if abs(shift) > 1e-14 * np.abs(values).max():
                point = self._point(point.y + shift * along, Clipping(values + shift, point.projection.Q))
        self.latest = norm(point.gradient)
        return point

    def hessian(self, point: Point) -> Hessian:
        mild = -point.projection.eigenvalues[0] < self.n / 4  # far below that, multipliers are running away
        derivative = Derivative(point.projection, single=self.tame and mild)
        cells = self.rows, self.columns

        def times(v: Array) -> Array:
            if self.plain:
                return derivative.of_diagonal(v * self.lengths) * self.lengths
            return derivative.of_matrix(self._spread(v, derivative.Q.dtype.type), *cells) * self.lengths * self.twice

        def factorise(shift: Array) -> Operator | None:
            M = derivative.between(*cells)
            if M is not None:
                return cholesky_solver(M * np.outer(self.lengths, self.lengths), shift)
            return None if self.plain else self._blockwise(point.projection, diagonal + shift)

        diagonal = np.maximum(derivative.own_effect(*cells), 1e-8) * self.lengths**2
        return Hessian(times, diagonal, factorise)

    @cached_property
    def _turns(self) -> list[tuple[Array, Array]]:
        """Each locked block, with its eigenvectors on the scale of Z."""
        return [
            (members, np.linalg.qr(vectors / self.scale[members, None])[0])
            for members, _, vectors in locked_blocks(self.task)
        ]

    def _blockwise(self, clipping: Clipping, diagonal: Array) -> Operator:
        """A nearly singular locked block makes the Hessian stiff, but nearly diagonal in that block's eigenvectors."""
        slopes = clipping_slopes(clipping.eigenvalues, clipping.eigenvalues)
        squares = (np.square(U.T @ clipping.Q[members]) for members, U in self._turns)
        effects = [S @ slopes @ S.T + 1e-15 for S in squares]
        covered = np.zeros((self.n, self.n), dtype=bool)
        for members, _ in self._turns:
            covered[np.ix_(members, members)] = True

        def solve(v: Array) -> Array:
            R = self._spread(v / self.lengths**2)
            for (members, U), effect in zip(self._turns, effects):
                block = np.ix_(members, members)
                R[block] = U @ (U.T @ R[block] @ U / effect) @ U.T
            turned = R[self.rows, self.columns] * self.twice / self.lengths
            return np.where(covered[self.rows, self.columns], turned, v / diagonal)

        return solve

    def runs_away(self, point: Point) -> bool:
        length = norm(point.projection.positive_values)
        return not self.plain and bool(self.b @ point.y > length * (length + self.target_size))

    def certificate(self, point: Point, step: Array) -> Array | None:
        """A feasible Z has bᵀd = ⟨Z, Aᵀd⟩ ≤ trace(Z)·λmax(Aᵀd), and its trace is known."""
        trace = self.b[: self.n] @ self.scale**2
        for d in (step, point.y):
            M = self._spread(d)
            top = np.linalg.eigvalsh(M if self.basis is None else self.basis.T @ M @ self.basis)[-1]
            if self.b @ d > trace * (top + rounding_level(self.n) * norm(M)):
                return d / norm(d)
        return None

    def primal(self, point: Point) -> Array:
        X = point.projection.matrix() / np.outer(self.scale, self.scale)
        return (X + self.floor.matrix(self.n)).ravel()

    def finish(self, point: Point) -> Array:
        """The answer with its rules exact."""
        if not self.plain:
            return self.task.impose(self.primal(point).reshape(self.n, self.n))
        # Rescaling the rows of the factor corrects the diagonal and cannot make the matrix indefinite.
        B = point.projection.factor()
        B *= np.sqrt(self.b / np.maximum(np.einsum("ij,ij->i", B, B), 1e-300))[:, None]
        X = B @ B.T
        np.fill_diagonal(X, 1)
        return np.clip(X, -1, 1, out=X)

    def acceptable(self, point: Point) -> bool:
        return not point.rough and (self.plain or self.floor.cleared_by(self.finish(point)))
