"""Douglas-Rachford between the cone and the cell-wise term, with safeguarded Anderson mixing.

An iteration costs one projection and no linear system. It gives up as soon as its progress is slow.
"""

import numpy as np

from ..arrays import Array, norm
from ..solver.point import Point
from .cellwise import ROOT2, CellSearch, Pressure
from .task import Floor, Task

MEMORY = 10
WINDOW, GAIN = 40, 0.25  # go on while this many iterations shrink the residual by this factor


class Splitting(CellSearch):
    name = "splitting (Douglas-Rachford)"

    def __init__(self, task: Task, floor: Floor, eps: float, earlier: CellSearch | None) -> None:
        super().__init__(task, floor, eps)
        self.moves, self.turns = np.zeros((2, MEMORY, task.C.size))
        self.gram, self.stored, self.residuals = np.zeros((MEMORY, MEMORY)), 0, [np.inf]
        if earlier is None:
            self._stand(self.above_floor(self.target))
        else:
            self._stand(self.above_floor(earlier.point.y) - earlier.point.projection.cone / self.sigma)

    def _stand(self, Z: Array) -> None:
        clipping, lift = self.clip(Z)
        reflected = ROOT2 * (Z + 2 * lift + self.lowest)[self.cells]
        wanted = (self.w * self.target + self.sigma * reflected) / (self.w + self.sigma)
        y = np.clip(wanted, self.low, self.high)
        self.Z, self.gap = Z, self.above_floor(y) - Z - lift
        gradient = self.sigma * ROOT2 * self.gap[self.cells]
        errors = norm(self.gap / self.outer), ROOT2 * norm(gradient / self.firmness / self.unit)
        pressure = Pressure(clipping, self.sigma * lift, (self.w + self.sigma) * (wanted - y), *errors)
        self.point = Point(y, norm(self.gap), gradient, max(errors), 0.0, pressure)

    def advance(self) -> bool:
        self.residuals.append(min(self.point.value, self.residuals[-1]))
        if len(self.residuals) > WINDOW and self.residuals[-1] >= GAIN * self.residuals[-WINDOW]:
            return False
        Z, gap, used = self.Z, self.gap, min(self.stored, MEMORY)
        gram = self.gram[:used, :used]
        shares = np.linalg.solve(gram + np.diag(1e-10 * gram.diagonal() + 1e-300), self.turns[:used] @ gap.ravel())
        self._stand(Z + gap - (shares @ self.moves[:used]).reshape(Z.shape))
        if not self.point.value <= 2 * norm(gap):  # the plain step never makes the gap longer
            self.stored = 0
            self._stand(Z + gap)
        slot, self.stored = self.stored % MEMORY, self.stored + 1
        self.turns[slot] = (self.gap - gap).ravel()
        self.moves[slot] = (self.Z - Z).ravel() + self.turns[slot]
        self.gram[slot] = self.gram[:, slot] = self.turns @ self.turns[slot]
        return True
