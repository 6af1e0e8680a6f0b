"""Douglas-Rachford between the cone and the cell-wise term, with safeguarded Anderson mixing.

An iteration costs one projection and no linear system. It gives up once its progress is slow and the end is far.
"""

import numpy as np

from ....arrays import TINY, Array, norm
from ....solver import Point
from .cells import ROOT2, CellSearch, Multipliers
from .task import Floor, Task

MEMORY = 10  # earlier iterations that are mixed; each takes two copies of the matrix
RIDGE = 1e-10  # their changes become nearly dependent
WINDOW, GAIN = 40, 0.25  # go on while this many iterations shrink the residual by this factor
# Or while the end is this many iterations away at the present rate. Handing over to Newton costs several times as much.
NEAR_END, SLOWEST_GAIN = 400, 0.9
OVERSHOOT = 30  # the floor is often cleared only this far below the tolerance
WORST_GROWTH = 2  # of the gap in a mixed step, beyond which the plain step is taken: that never makes it longer


class Anderson:
    """Speeds up a fixed-point iteration Z ← Z + gap, from how the gap changed over the last few steps."""

    def __init__(self, size: int) -> None:
        self.image_changes, self.gap_changes = np.zeros((2, MEMORY, size))  # the image is Z + gap
        self.gram = np.zeros((MEMORY, MEMORY))
        self.stored = 0

    def step(self, Z: Array, gap: Array) -> Array:
        used = min(self.stored, MEMORY)
        gram = self.gram[:used, :used]
        shares = np.linalg.solve(gram + np.diag(RIDGE * gram.diagonal() + TINY), self.gap_changes[:used] @ gap.ravel())
        return Z + gap - (shares @ self.image_changes[:used]).reshape(Z.shape)

    def learn(self, move: Array, gap_change: Array) -> None:
        slot = self.stored % MEMORY
        self.stored += 1
        self.gap_changes[slot] = gap_change.ravel()
        self.image_changes[slot] = move.ravel() + self.gap_changes[slot]
        self.gram[slot] = self.gram[:, slot] = self.gap_changes @ self.gap_changes[slot]

    def forget(self) -> None:
        self.stored = 0


class Splitting(CellSearch):
    name = "splitting (Douglas-Rachford)"

    def __init__(self, task: Task, floor: Floor, eps: float, earlier: CellSearch | None, most_iterations: int) -> None:
        super().__init__(task, floor, eps)
        self.most_iterations = most_iterations
        self.mixing = Anderson(task.C.size)
        self.shortest_gaps = [np.inf]  # so far, after each iteration
        if earlier is None:
            self._move_to(self.above_floor(self.target))
        else:
            self._move_to(self.above_floor(earlier.point.y) - earlier.point.projection.cone / self.sigma)

    def _move_to(self, Z: Array) -> None:
        """Project Z onto the cone, reflect it there, and take the cell-wise step. The gap lies between the two."""
        clipping, lift = self.clip(Z)
        reflected = ROOT2 * (Z + 2 * lift + self.scaled_floor)[self.cells]
        unbounded = (self.w * self.target + self.sigma * reflected) / (self.w + self.sigma)
        y = np.clip(unbounded, self.low, self.high)
        self.Z, self.gap = Z, self.above_floor(y) - Z - lift

        gradient = self.sigma * ROOT2 * self.gap[self.cells]
        infeasibility = norm(self.gap / self.outer)
        imbalance = ROOT2 * norm(gradient / self.positive_w / self.unit)
        bounds = (self.w + self.sigma) * (unbounded - y)
        multipliers = Multipliers(clipping, self.sigma * lift, bounds, infeasibility, imbalance)
        self.point = Point(y, norm(self.gap), gradient, max(infeasibility, imbalance), 0.0, multipliers)

    def _is_worth_going_on(self) -> bool:
        shortest = self.shortest_gaps
        if len(shortest) <= WINDOW or shortest[-1] < GAIN * shortest[-WINDOW]:
            return True
        left = min(NEAR_END, self.most_iterations - len(shortest))
        gain = shortest[-1] / max(shortest[-WINDOW], TINY)
        return 0 < gain < SLOWEST_GAIN and self.point.residual * gain ** (left / WINDOW) < self.tolerance / OVERSHOOT

    def advance(self) -> bool:
        self.shortest_gaps.append(min(self.point.value, self.shortest_gaps[-1]))
        if not self._is_worth_going_on():
            return False
        Z, gap = self.Z, self.gap
        self._move_to(self.mixing.step(Z, gap))
        if not self.point.value <= WORST_GROWTH * norm(gap):
            self.mixing.forget()
            self._move_to(Z + gap)
        self.mixing.learn(self.Z - Z, self.gap - gap)
        return True
