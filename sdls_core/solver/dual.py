"""The dual of a general problem. Its gradient is the residual Ax − b, and one evaluation is one projection."""

from functools import cached_property

import numpy as np
from scipy import sparse

from ..arrays import ROUNDING, SUM_ROUNDING, Array, Matrix, is_sparse, norm
from ..cones import Columns, LinearisedProduct, Product, join_complex
from .factoriser import Factoriser
from .pars import Pars
from .point import CHEAP_STEPS, Dual, Hessian, Operator, Point, Projected
from .problem import Problem

FAR = 1e8  # "infeasible" means that any feasible x would be this many times longer than the problem's scale
# At a solution bᵀy = ⟨x, x − c⟩, and any feasible x has ‖x − c‖² ≥ −2f. Beyond these factors, y runs away.
GAIN_EXCESS, VALUE_EXCESS = 1.1, 1e3
SURE_GAIN = 1e4 * ROUNDING  # bᵀd is positive beyond doubt if it is this share of ‖b‖‖d‖, the rows being of one length
SMALL_ENTRIES = 20_000  # of A, zeros included: up to here SciPy's overhead outweighs what sparsity saves
# A small system is factorised in the time of a few steps of conjugate gradients, and one more for so many entries of A.
FEWEST_CHEAP_STEPS, ENTRIES_PER_STEP = 3, 2000


class ConicDual(Dual):
    def __init__(self, problem: Problem, pars: Pars) -> None:
        self.cone = Product(problem.K)
        self.complex_rows = np.array(problem.K.ycomplex, dtype=int) - 1
        self.A = _real_matrix(problem.A, self.complex_rows, self.cone.complex_entries)
        entries = self.A.shape[0] * self.A.shape[1]
        self.cheap_steps = min(FEWEST_CHEAP_STEPS + entries // ENTRIES_PER_STEP, CHEAP_STEPS)
        if entries <= SMALL_ENTRIES and is_sparse(self.A):
            self.A = self.A.toarray()
        self.At = self.A.T
        self.factoriser = Factoriser()
        self.c = self.cone.to_real(problem.c)
        self.row_squares = (self.A * self.A).sum(axis=1)
        super().__init__(self.inward(problem.b), self.row_squares, eps=pars.eps, reg=pars.reg, scaling=pars.scaling)

    def project(self, y: Array) -> Projected:
        self.evaluations += 1
        z = self.c + self.At @ y
        projection = self.cone.project(z)
        x = projection.point
        noise = SUM_ROUNDING * (norm(z) * norm(x) + np.abs(self.b) @ np.abs(y) + self.reg * (y @ y))
        return Projected(float(x @ x), self.A @ x, noise, projection)

    def hessian(self, point: Point) -> Hessian:
        return self.curvature(point.state)

    def curvature(self, D: LinearisedProduct) -> Hessian:
        """A·D·Aᵀ."""

        def factorise(shift: Array) -> Operator | None:
            if not all(each.affordable for each in self.columns):
                return None
            return self.factoriser.solver(D.curvature(self.columns), shift)

        return Hessian(
            times=lambda v: self.A @ D.derivative(self.At @ v),
            diagonal=self.metric,
            factorise=factorise,
            cheap_steps=self.cheap_steps,
        )

    @cached_property
    def columns(self) -> list[Columns]:
        return self.cone.arrange(self.A)

    @cached_property
    def reach(self) -> float:
        """About how long x must be to meet Ax = b, whatever the cone."""
        used = self.row_squares > 0
        return norm(self.b[used] / np.sqrt(self.row_squares[used]))

    def runs_away(self, point: Point) -> bool:
        x_length, c_length = norm(point.state.point), norm(self.c)
        gain_is_too_large = self.b @ point.y > GAIN_EXCESS * x_length * (x_length + c_length)
        value_is_too_low = -point.value > VALUE_EXCESS * (c_length + self.reach) ** 2
        return bool(gain_is_too_large or value_is_too_low)

    def certificate(self, point: Point, step: Array) -> Array | None:
        """A unit d with bᵀd > 0 and p(Aᵀd) ≈ 0. Any feasible x has ‖x‖·‖p(Aᵀd)‖ ≥ bᵀd."""
        scale = max(self.reach, min(norm(point.state.point), norm(self.c)))
        row_lengths = np.sqrt(np.where(self.row_squares > 0, self.row_squares, 1))
        for d in (-point.gradient / self.metric, step, point.y):
            if (gain := self.b @ d) > SURE_GAIN * norm(self.b / row_lengths) * norm(d * row_lengths):
                self.evaluations += 1
                if norm(self.cone.project(self.At @ d).point) * FAR * scale <= gain:
                    return d / norm(d)
        return None

    def primal(self, point: Point) -> Array:
        return self.cone.from_real(point.state.point)

    def inward(self, y: Array) -> Array:
        return np.concatenate([y.real, y[self.complex_rows].imag])

    def outward(self, y: Array) -> Array:
        return join_complex(y, self.complex_rows)


def _real_matrix(A: Matrix, rows: Array, columns: Array) -> Matrix:
    """The real matrix that takes (Re x, Im x[columns]) to (Re Ax, Im Ax[rows])."""
    if not rows.size and not columns.size:
        return A
    blocks = [[A.real, -A.imag[:, columns]], [A.imag[rows], A.real[rows][:, columns]]]
    return sparse.block_array(blocks, format="csr") if is_sparse(A) else np.block(blocks)
