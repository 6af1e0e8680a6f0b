"""Cell weights and bounds do not fit the smooth dual. This is what their two solvers share.

The unknowns are the unlocked cells of Y = DXD, where D takes out most of each variable's share of the weights.
"""

from dataclasses import dataclass

import numpy as np

from ....arrays import Array
from ....solver import Point, Search, Status
from .spectrum import Clipping, rounding_level
from .task import Floor, Task, symmetric_from

ROOT2 = np.sqrt(2)  # a cell and its mirror are one unknown, of this length
SHARE_OF_SCALING = 0.6  # see `_variable_scales`
RIDGE = 1e-3  # makes that fit unique
FIRST_PENALTY = 3.0  # σ, relative to a typical weight


@dataclass(frozen=True)
class Multipliers:
    """The multipliers that a point implies, and two errors measured in correlations."""

    clipping: Clipping
    cone: Array
    bounds: Array
    infeasibility: float  # how far the rules are broken
    imbalance: float  # how far the cells would still like to move

    def spectra(self) -> list[Array]:
        return self.clipping.spectra()


def _variable_scales(W: Array) -> Array:
    """Fit Wᵢⱼ ≈ constant·(dᵢdⱼ)² by least squares in the logarithms, and go most of the way to d.

    All the way would even out the objective, but make the rules on lightly weighted variables hard to enforce.
    """
    given = ((W > 0) & ~np.eye(len(W), dtype=bool)).astype(float)
    logs = np.log(np.where(given, W, 1)).sum(axis=1)
    logs -= given.sum(axis=1) * logs.sum() / max(given.sum(), 1)
    shares = np.linalg.solve(given + np.diag(given.sum(axis=1) + RIDGE), logs)
    return np.exp(SHARE_OF_SCALING * (shares - shares.mean()) / 2)


class CellSearch(Search):
    stage = "half the weighted squared distance"
    follows_pars = False

    def __init__(self, task: Task, floor: Floor, eps: float) -> None:
        self.task, self.floor = task, floor
        W = task.cell_weights()
        scale = _variable_scales(W)
        self.outer, self.basis = np.outer(scale, scale), floor.scaled_basis(scale)
        self.cells = np.nonzero(np.triu(~task.locked, 1))
        self.unit = ROOT2 * self.outer[self.cells]  # an unknown is its correlation times this
        self.target, self.low, self.high = (M[self.cells] * self.unit for M in (task.C, *task.box))
        w = W[self.cells] / self.outer[self.cells] ** 2
        self.typical = float(np.exp(np.log(w[w > 0]).mean())) if w.any() else 1.0
        self.w = w / self.typical
        self.positive_w = np.where(w > 0, self.w, self.w[w > 0].min(initial=1))  # the least stands in for zeros
        self.scaled_floor = floor.matrix(len(task)) * self.outer
        self.base = task.impose(task.C) * self.outer  # supplies the diagonal and the locks
        self.tolerance = eps * np.sqrt(len(task))
        self.sigma = FIRST_PENALTY
        self.count = 0

    def above_floor(self, y: Array) -> Array:
        """Y − floor, which has to be semidefinite."""
        return symmetric_from(y / ROOT2, self.cells, self.base.copy()) - self.scaled_floor

    def clip(self, Z: Array) -> tuple[Clipping, Array]:
        """Z's projection, and p(Z) − Z."""
        self.count += 1
        clipping = Clipping.of(Z.copy(), self.basis)
        if self.basis is not None:
            return clipping, clipping.matrix() - Z
        B = clipping.Q[:, : clipping.negatives] * np.sqrt(-clipping.eigenvalues[: clipping.negatives])
        return clipping, B @ B.T

    def verdict(self) -> Status | None:
        if self.point.residual <= self.tolerance and self.floor.cleared_by(self.finish(self.point)):
            return Status.SOLVED
        # A multiplier S has ⟨S, Y − floor⟩ ≥ 0 for every valid Y. If no Y within the limits does, there is none.
        if self.task.limits is not None:
            S = self.point.projection.cone
            best, size = self.task.impose(np.sign(S)) * self.outer, np.abs(S * self.outer).sum(axis=1)
            if np.vdot(S, best - self.scaled_floor) < -rounding_level(len(S)) * size.sum():
                self.certificate = size
                return Status.INFEASIBLE
        return None

    def primal(self, point: Point) -> Array:
        return symmetric_from(point.y / self.unit, self.cells, self.task.impose(self.task.C)).ravel()

    def finish(self, point: Point) -> Array:
        return self.task.impose(self.primal(point).reshape(self.task.C.shape))

    def shown_value(self, point: Point) -> float:
        return 0.5 * self.typical * float(self.w @ (point.y - self.target) ** 2)

    def evaluations(self) -> int:
        return self.count
