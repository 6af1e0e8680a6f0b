"""Newton's systems for a log determinant, whose Hessian takes a change E of the unknown cells to 2·K·E·K there."""

import numpy as np

from ....arrays import Array
from ....solver import DENSE_ORDER, Operator, cholesky_solver, conjugate_gradients
from ..task import symmetric_from

Cells = tuple[Array, ...]
Terms = list[tuple[float, Array]]  # the weight and the inverse matrix K of each log det

MOST_FACTORISED = 6000  # cells: 290 MB
FEWEST_STEPS, MOST_STEPS = 40, 5000  # of conjugate gradients
STEPS_IF_FACTORISED, STEPS_IF_FRESH = 25, 200  # with an earlier factorisation, and with one that is made if they fail
STEP_COST = 40  # factorising m cells takes as long as (m/n)³ steps, divided by this
ACCURACY = 1e-3


def _between(K: Array, cells: Cells) -> Array:
    """E → K·E·K on the cells, as a matrix."""
    first, second = (K[index] for index in cells)
    M = first[:, cells[0]] * second[:, cells[1]]
    M += first[:, cells[1]] * second[:, cells[0]]
    return M


class Curvature:
    """Solves by conjugate gradients. Once those get slow, as the matrix nears singular, a factorisation helps them."""

    def __init__(self, order: int, unknown: Cells) -> None:
        self.order, self.unknown = order, unknown
        self.known = np.nonzero(np.triu(symmetric_from(np.zeros(len(unknown[0])), unknown, np.ones((order, order)))))
        self.factorised: Operator | None = None

    def solve(self, terms: Terms, extra: Array, rhs: Array) -> tuple[Array, bool]:
        """(Hessian + diag(extra))⁻¹·rhs, and whether it is accurate."""
        (i, j), E = self.unknown, np.zeros((self.order, self.order))
        diagonal = extra + sum(2 * weight * (K[i, i] * K[j, j] + K[i, j] ** 2) for weight, K in terms)

        def times(v: Array) -> Array:
            symmetric_from(v, self.unknown, E)
            return extra * v + sum(2 * weight * (K @ E @ K)[i, j] for weight, K in terms)

        def iterate(precondition: Operator | None, most: int) -> tuple[Array, bool]:
            helper = precondition or (lambda v: v / diagonal)
            return conjugate_gradients(times, rhs, helper, ACCURACY, most, 1 / np.sqrt(diagonal))

        # Going through the known cells loses more digits, so it has to save real time.
        through_known = len(terms) == 1 and not extra.any() and len(self.known[0]) <= DENSE_ORDER < len(i)
        size = len(self.known[0] if through_known else i)
        if size > MOST_FACTORISED:
            return iterate(None, MOST_STEPS)
        as_dear_as_factorising = int(np.clip((size / self.order) ** 3 / STEP_COST, FEWEST_STEPS, MOST_STEPS))
        solution, is_accurate = iterate(
            self.factorised, STEPS_IF_FACTORISED if self.factorised else as_dear_as_factorising
        )
        if is_accurate:
            return solution, True
        self.factorised = None  # frees its memory first
        self.factorised = self._through_known(terms[0][1]) if through_known else self._on_unknown(terms, extra)
        solution, is_accurate = iterate(self.factorised, STEPS_IF_FRESH)
        if through_known and not is_accurate:
            return iterate(None, MOST_STEPS)
        return solution, is_accurate or self.factorised is not None  # then it is as accurate as rounding allows

    def _on_unknown(self, terms: Terms, extra: Array) -> Operator | None:
        return cholesky_solver(np.sum([_between(np.sqrt(2 * w) * K, self.unknown) for w, K in terms], axis=0), extra)

    def _through_known(self, K: Array) -> Operator | None:
        """The step is X·(R − Λ)·X, for the Λ on the known cells that keeps those still."""
        X, is_diagonal = np.linalg.inv(K), self.known[0] == self.known[1]
        solve_known = cholesky_solver(_between(X, self.known))
        if solve_known is None:
            return None

        def solve(v: Array) -> Array:
            R = symmetric_from(v / 2, self.unknown, np.zeros_like(X))
            multipliers = solve_known((X @ R @ X)[self.known]) * (1 + is_diagonal)
            return (X @ symmetric_from(-multipliers, self.known, R) @ X)[self.unknown]

        return solve
