"""Small problems that mean something."""

from typing import Any, NamedTuple

import numpy as np

from ..cones import Cone
from ..solver import Problem, check_problem
from .equations import Unknowns
from .templates import from_templates

PAPER = np.array([[1, 0.5, 1], [0.5, 1, 0.25], [1, 0.25, 1]])  # Henrion and Malick's example


class Example(NamedTuple):
    problem: Problem
    about: str
    look_for: str


def _templated(name: str, c: Any, **K: Any) -> Problem:
    return check_problem(*from_templates([name], Cone(**K)), c, K)


def _gram() -> Problem:
    """Row k adds up the cells of X that multiply tᵏ in (1, t, t², t³)·X·(1, t, t², t³)ᵀ."""
    powers = np.add.outer(np.arange(4), np.arange(4)).ravel()
    return check_problem(powers == np.arange(7)[:, None], [2, -2, -1, 2, -1, 0, 1], None, {"s": [4]})


def _mixture() -> Problem:
    rng = np.random.default_rng(3)
    inside = np.concatenate([[-1], [1, 2], [2, 1, 1], [1, 2, 1], np.eye(3).ravel()])
    A, c = rng.integers(-2, 3, (5, 18)), rng.integers(-6, 7, 18) / 2
    c[9:] = ((c[9:].reshape(3, 3) + c[9:].reshape(3, 3).T) / 2).ravel()
    K = Cone(f=1, l=2, q=[3], r=[3], s=[3])
    return check_problem(Unknowns(K).split(A).toarray(), A @ inside, c, K)


GALLERY = {
    "The paper's example": Example(
        _templated("Unit diagonal", PAPER, s=[3]),
        "The nearest correlation matrix to a 3×3 matrix whose smallest eigenvalue is −0.0349.",
        "One eigenvalue is clipped, and y pushes the diagonal back to 1.",
    ),
    "The simplex": Example(
        _templated("Sum to one", [0.9, 0.6, 0.2, -0.3, 0.05], l=5),
        "The nearest probability vector: nonnegative entries that sum to one.",
        "The single y is a threshold: every entry drops by the same amount, and stops at zero.",
    ),
    "A second-order cone cut by a plane": Example(
        check_problem([[1, -0.5, 0]], [1], [0, 3, 2], {"q": [3]}),
        "A tilted plane cuts the cone t ≥ ‖w‖ in an ellipse.",
        "The lower eigenvalue t − ‖w‖ stays negative before projection, so x ends on the boundary.",
    ),
    "The nearest density matrix": Example(
        _templated(
            "Fixed trace",
            np.array([[0.7, 0.3 + 0.4j, 0], [0.3 - 0.4j, 0.3, 0.2j], [0, -0.2j, 0.1]]),
            s=[3],
            scomplex=[1],
        ),
        "A noisy estimate of a quantum state is made Hermitian, semidefinite and of trace 1.",
        "All eigenvalues shift together: this is the simplex again, in the spectrum.",
    ),
    "A sum-of-squares Gram matrix": Example(
        _gram(),
        "A semidefinite X whose antidiagonals sum to the coefficients of t⁶ − t⁴ + 2t³ − t² − 2t + 2.",
        "Finding one proves that the polynomial is never negative; its rank is the number of squares.",
    ),
    "A mix of all cones": Example(
        _mixture(),
        "Free, nonnegative, second-order, rotated and semidefinite parts, tied by five equations.",
        "Each block is projected on its own; only y couples them.",
    ),
    "A tangent case": Example(
        check_problem([[1, 0, 0, 0]], [0], [1, 1, 1, 1], {"s": [2]}),
        "X₁₁ = 0 only touches the semidefinite cone, so no y is optimal.",
        "‖y‖ grows without end, and the error in x is about the square root of the residual. Try reg.",
    ),
    "An infeasible case": Example(
        check_problem([[1, 0, 0, 0], [0, 0, 0, 1], [0, 0.5, 0.5, 0]], [1, 1, 2], None, {"s": [2]}),
        "A 2×2 matrix with a unit diagonal cannot have 2 off the diagonal and be semidefinite.",
        "The dual value falls without bound, and the direction of y becomes the proof.",
    ),
}
