"""The cell-wise half of splitting: from R to the Y within the limits that best trades distance against ‖Y − R‖².

Each way to measure the distance is one subclass. They work in terms of Y = D(X − aim)D.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from ....arrays import Array
from .problem import CellProblem

Response = Callable[[Array], Array]  # from a change of R to the change of Y, in single precision


class CellStep(ABC):
    stage: str  # names the distance

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        self.problem, self.scaling = problem, scaling
        scale = problem.scales * np.sqrt(scaling)
        self.outer, self.basis = np.outer(scale, scale), problem.scaled_basis(scale)
        self.target, self.low, self.high = (
            (M - problem.aim) * self.outer for M in (problem.C, problem.low, problem.high)
        )
        # Auxiliary cells are no part of the answer. Their gap counts as it is, which overstates its effect.
        self.to_correlations = np.pad(1 / self.outer[: problem.n, : problem.n], (0, len(problem.E)), constant_values=1)
        self.implied = [((own, own), each.projection(self.outer[own, own])) for own, each in problem.implied]

    @abstractmethod
    def unbounded(self, R: Array) -> Array:
        """The step, before it is cut to the limits."""

    @abstractmethod
    def distance(self, change: Array, W: Array) -> float:
        """Of X − C, under the caller's weights."""

    def cut(self, unbounded: Array) -> Array:
        Y = np.minimum(np.maximum(unbounded, self.low), self.high)
        for block, project in self.implied:
            Y[block] = project(Y[block])
        return Y

    def response(self, R: Array, Y: Array) -> Response:
        return lambda change: (self.cut(self.unbounded(R + change)) - Y).astype(np.float32)

    def suffices(self, X: Array, S: Array, residual: float) -> bool:
        """Whether a point that does not meet the stopping rule is all that is wanted."""
        return False

    def cells(self, Y: Array) -> Array:
        """X."""
        return Y / self.outer + self.problem.aim


StepMaker = Callable[[CellProblem, Array], CellStep]


class Squares(CellStep):
    """A weighted mean of R and the target."""

    stage = "half the weighted squared distance"

    def __init__(self, problem: CellProblem, scaling: Array) -> None:
        super().__init__(problem, scaling)
        squares = self.outer**2
        self.share = squares / (problem.W + squares)

    def unbounded(self, R: Array) -> Array:
        return self.target + self.share * (R - self.target)

    def distance(self, change: Array, W: Array) -> float:
        return float(np.vdot(W * change, change)) / 2

    def response(self, R: Array, Y: Array) -> Response:
        """The same, from differences that single precision can hold, which is several times as quick."""
        share = self.share.astype(np.float32)
        excess, low, high = ((M - Y).astype(np.float32) for M in (self.unbounded(R), self.low, self.high))

        def respond(change: Array) -> Array:
            moved = change * share
            moved += excess
            np.minimum(np.maximum(moved, low, out=moved), high, out=moved)
            for block, project in self.implied:  # in double precision, or the multiplier's rounding drowns the gap
                moved[block] = project(R[block] + change[block]) - Y[block]
            return moved

        return respond
