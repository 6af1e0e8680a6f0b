"""The cell-wise half of splitting: from R to the Y within the limits that best trades distance against ‖Y − R‖².

Each way to measure the distance is one subclass. They work in terms of Y = D(X − aim)D.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ....arrays import Array
from ..degeneracy.faces import scaled_basis
from .problem import CellProblem

Response = Callable[[Array], Array]  # from a change of R to the change of Y, in single precision


class Prox(ABC):
    stage: str  # names the distance
    unit: float  # turns the search's multiplier into one for the task's own cost

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        self.problem, self.scaling, self.unit = problem, scaling, problem.typical
        scale = problem.scales * np.sqrt(scaling)
        self.outer, self.basis = np.outer(scale, scale), scaled_basis(problem.basis, scale)
        self.target, self.low, self.high = (
            (M - problem.aim) * self.outer for M in (problem.C, problem.low, problem.high)
        )
        # Auxiliary cells are no part of the answer. Their residual counts as it is, which overstates its effect.
        self.to_correlations = np.pad(1 / self.outer[: problem.n, : problem.n], (0, len(problem.E)), constant_values=1)
        self.implied = [((own, own), each.projection(self.outer[own, own])) for own, each in problem.implied]

    @abstractmethod
    def prox(self, R: Array) -> Array:
        """The proximal step of the distance alone."""

    @abstractmethod
    def distance(self, change: Array, W: Array) -> float:
        """Of X − C, under the caller's weights."""

    def project_box(self, R: Array) -> Array:
        Y = np.minimum(np.maximum(R, self.low), self.high)
        for block, project in self.implied:
            Y[block] = project(Y[block])
        return Y

    def response(self, R: Array, Y: Array) -> Response:
        return lambda change: (self.project_box(self.prox(R + change)) - Y).astype(np.float32)

    def suffices(self, X: Array, S: Array, residual: float) -> bool:
        """Whether a point that does not meet the stopping rule is all that is wanted."""
        return False

    def cells(self, Y: Array) -> Array:
        """X."""
        return Y / self.outer + self.problem.aim


ProxMaker = Callable[[CellProblem, Array], Prox]


class Squares(Prox):
    """A weighted mean of R and the target."""

    stage = "half the weighted squared distance"

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        super().__init__(problem, scaling)
        squares = self.outer**2
        self.share = squares / (problem.W + squares)

    def prox(self, R: Array) -> Array:
        return self.target + self.share * (R - self.target)

    def distance(self, change: Array, W: Array) -> float:
        return float(np.vdot(W * change, change)) / 2

    def response(self, R: Array, Y: Array) -> Response:
        """The same, from differences that single precision can hold, which is several times as quick."""
        share = self.share.astype(np.float32)
        excess, low, high = ((M - Y).astype(np.float32) for M in (self.prox(R), self.low, self.high))

        def respond(change: Array) -> Array:
            moved = change * share
            moved += excess
            np.minimum(np.maximum(moved, low, out=moved), high, out=moved)
            for block, project in self.implied:  # in double precision, or the multiplier's rounding drowns the residual
                moved[block] = project(R[block] + change[block]) - Y[block]
            return moved

        return respond


class Total(Prox):
    """A soft threshold: a cell leaves its target only if it is pulled hard enough."""

    stage = "weighted total change"

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        super().__init__(problem, scaling)
        # The scale of the distance changes only the speed. At this one, the multipliers are as large as for squares.
        self.threshold = problem.clipped.max() * problem.W / self.outer
        self.unit = problem.typical / problem.clipped.max()

    def prox(self, R: Array) -> Array:
        pull = R - self.target
        return self.target + (pull - np.minimum(np.maximum(pull, -self.threshold), self.threshold))

    def distance(self, change: Array, W: Array) -> float:
        return float(np.vdot(W, np.abs(change)))

    def cells(self, Y: Array) -> Array:
        return self.problem.C + (Y - self.target) / self.outer  # a cell on its target keeps its bits
