"""What the two solvers of a `CellProblem` share.

Both look for a matrix X and the cone's multiplier S. Both work on DXD and D⁻¹SD⁻¹, for a diagonal D that gives the two
about the same size in each variable: a variable that the rules strain has a large multiplier, and needs a firm hand.
"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ....arrays import Array
from ....solver import Point, Search, Status
from ..linalg.spectrum import PsdProjection
from ..task import CellStart
from .problem import CellProblem


@dataclass(frozen=True)
class Multipliers:
    """The cone's multiplier at a point, and two errors measured in correlations."""

    projection: PsdProjection
    cone: Array
    infeasibility: float  # how far the rules are broken
    imbalance: float  # how far the cells would still like to move

    def spectra(self) -> list[Array]:
        return self.projection.spectra()


class CellSearch(Search):
    follows_pars = False

    def __init__(self, problem: CellProblem, eps: float) -> None:
        self.problem, self.task, self.n = problem, problem.task, problem.n
        self.tolerance = eps * np.sqrt(self.n)
        self.count = 0

    @abstractmethod
    def cells(self, point: Point) -> Array:
        """The point's X on the correlation scale, without auxiliary variables."""

    @abstractmethod
    def start(self) -> CellStart:
        """For another search to carry on from the present point."""

    def clip(self, Z: Array, basis: Array | None) -> tuple[PsdProjection, Array]:
        """Z's projection, and p(Z) − Z."""
        self.count += 1
        projection = PsdProjection.of(Z.copy(), basis)
        if basis is not None:
            return projection, projection.matrix() - Z
        Q = projection.Q[:, : projection.negatives]
        B = Q * np.sqrt(-projection.eigenvalues[: projection.negatives]).astype(Q.dtype)
        return projection, B @ B.T

    def verdict(self) -> Status | None:
        point = self.point
        if point.single:
            return None
        if point.residual <= self.tolerance and self.problem.floor.cleared_by(self.finish(point)):
            return Status.SOLVED
        if self.task.limits is not None and self.problem.is_refuted_by(point.projection.cone):
            self.certificate = np.abs(point.projection.cone[: self.n]).sum(axis=1)
            return Status.INFEASIBLE
        return None

    def primal(self, point: Point) -> Array:
        return self.cells(point).flatten()

    def finish(self, point: Point) -> Array:
        return self.task.impose(self.cells(point))

    def outward(self, y: Array) -> Array:
        """One number for each pair that may move."""
        return y[np.triu(self.problem.free)] if y.ndim == 2 else y.copy()

    def inverse_hessian(self) -> Any:
        return sparse.eye_array(int(self.problem.free.sum()) // 2)

    def evaluations(self) -> int:
        return self.count
