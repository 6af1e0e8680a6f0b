"""Each measure as a problem for the central path. All start from a v whose matrix lies strictly above the floor."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from ....arrays import TINY, Array, norm
from ....solver import Point
from ..degeneracy.floor import Floor
from ..proof import cost, lower_bound
from ..task import Task
from .path import CentralPath, Objective, State
from .terms import Absolute, Linear, Rows, Semidefinite, Term
from .unknowns import Unknowns

LEAST_FIRST_GAP = 1e-3  # the first duality gap is the start's cost, but no less than this
WORTH_PROVING = 0.01  # a multiplier is tried as a proof once the gap has fallen to this share

# The largest change may exceed the least by this share, within these limits. That leaves room to be near in squares.
SLAB_SHARE, THINNEST_SLAB, THICKEST_SLAB = 1e-3, 1e-7, 2.5e-5
LEVEL_ACCURACY = 0.1  # as a share of that room


def slab_thickness(level: float) -> float:
    return min(max(SLAB_SHARE * level, THINNEST_SLAB), THICKEST_SLAB)


class LeastChange(CentralPath):
    """Errors are measured in correlations, and the weights are scaled so that a typical one is 1.

    Rounding error can spoil the last multipliers, so the one that proves the most is kept.
    """

    least_conceivable = 0.0

    def __init__(self, task: Task, unknowns: Unknowns, floor: Floor, v: Array, eps: float) -> None:
        """The task has the same free cells as the `unknowns`, and perhaps tighter bounds on them."""
        self.task, self.unknowns, self.floor, self.eps = task, unknowns, floor, eps
        weights = unknowns.of(task.cell_weights())
        self.counts = weights > 0
        self.typical = float(np.exp(np.log(weights[self.counts]).mean())) if self.counts.any() else 1.0
        self.weights, self.target = 2 * weights / self.typical, unknowns.of(task.C)  # each cell has a mirror
        self.tolerance = eps * np.sqrt(len(task))
        self.bound, self.multiplier = self.least_conceivable, np.zeros_like(task.C)

        v, bounds = self.first(v), Rows.between(*(unknowns.of(limit)[:-1] for limit in task.box))
        self.first_gap = max(self.cost(v), LEAST_FIRST_GAP)
        mu = self.first_gap / unknowns.n
        others = [*([Linear.centred(bounds, v, mu)] if len(bounds.cells) else []), *self.own_terms(v, mu)]
        cone = Semidefinite.centred(unknowns, unknowns.matrix(v) - floor.matrix(len(task)), mu)
        super().__init__(self.own_objective(), State(unknowns, v, cone, others, self.target - v))

    def reach(self, point: Point[State]) -> None:
        self.point = point
        if point.state.gap < WORTH_PROVING * self.first_gap:
            S = self.typical * (point.state.cone.S + self.unknowns.face_multiplier(point.gradient))
            if (bound := lower_bound(self.task, S, self.floor.aim)) > self.bound:
                self.bound, self.multiplier = bound, S

    def proved_gap(self) -> float:
        """As a share of the cost, unless that is within the tolerance of zero."""
        reached = cost(self.task, self.point.state.X)
        return (reached - self.bound) / max(reached, self.tolerance * self.typical)

    def is_proved(self) -> bool:
        return self.proved_gap() <= self.eps

    def is_polished(self) -> bool:
        return self.is_proved()

    def first(self, v: Array) -> Array:
        return np.append(v[:-1], 0.0)

    @abstractmethod
    def cost(self, v: Array) -> float: ...

    @abstractmethod
    def own_objective(self) -> Objective: ...

    def own_terms(self, v: Array, mu: float) -> list[Term]:
        return []

    def excess(self, state: State) -> float:
        """About how much of the change is needless."""
        return state.gap + state.unsolved * self.first_gap

    def value(self, state: State) -> float:
        return self.typical * self.cost(state.v)

    def residual(self, state: State, gradient: Array) -> float:
        return max(self.excess(state), norm(state.remaining[self.counts]))


class LeastSquares(LeastChange):
    stage = "half the weighted squared distance"

    def cost(self, v: Array) -> float:
        return float(self.weights @ (v - self.target) ** 2) / 2

    def own_objective(self) -> Objective:
        return Objective(self.weights + self.unknowns.level, self.target, np.zeros_like(self.target))

    def excess(self, state: State) -> float:
        gap = super().excess(state)
        return gap / np.sqrt(2 * self.cost(state.v) + gap + TINY)


class LeastTotal(LeastChange):
    stage = "weighted total change"

    def cost(self, v: Array) -> float:
        return float(self.weights @ np.abs(v - self.target))

    def own_objective(self) -> Objective:
        return Objective(self.unknowns.level, self.target, np.zeros_like(self.target))

    def own_terms(self, v: Array, mu: float) -> list[Term]:
        return [Absolute.centred(self.weights, v - self.target, mu)] if self.counts.any() else []

    def is_polished(self) -> bool:
        """Cells that need not move must come so close that the floor can spare the rest of the way."""
        return self.point.residual <= self.floor.allowance / 2 and self.is_proved()


class LeastLargest(LeastChange):
    """The least level t with |v − c| ≤ t in every cell that has a weight."""

    stage = "largest change"

    def first(self, v: Array) -> Array:
        return np.append(v[:-1], 2 * np.abs(v - self.target).max(where=self.counts, initial=LEAST_FIRST_GAP))

    def cost(self, v: Array) -> float:
        return float(v[-1])

    def own_objective(self) -> Objective:
        return Objective(np.zeros_like(self.target), self.target, self.unknowns.level)

    def own_terms(self, v: Array, mu: float) -> list[Term]:
        low, high = (np.where(self.counts, self.target, side * np.inf)[:-1] for side in (-1, 1))
        return [Linear.centred(Rows.between(low, high, slopes=1.0), v, mu)]

    def value(self, state: State) -> float:
        return self.cost(state.v)

    def reach(self, point: Point[State]) -> None:
        super().reach(point)
        self.tolerance = LEVEL_ACCURACY * slab_thickness(point.value)

    def is_proved(self) -> bool:
        return cost(self.task, self.point.state.X) - self.bound <= 2 * self.tolerance

    def residual(self, state: State, gradient: Array) -> float:
        return self.excess(state)


class LeastLinear(LeastChange):
    """⟨G, X⟩, for a G of about unit size."""

    stage = "linear objective"
    least_conceivable = -np.inf

    @cached_property
    def slopes(self) -> Array:
        assert self.task.goal.slopes is not None
        return 2 * self.unknowns.of(self.task.goal.slopes)

    def cost(self, v: Array) -> float:
        """Measured from the least that cells within ±1 could give."""
        return float(self.slopes @ v + np.abs(self.slopes).sum())

    def own_objective(self) -> Objective:
        return Objective(self.unknowns.level, np.zeros_like(self.target), self.slopes)

    def residual(self, state: State, gradient: Array) -> float:
        return self.excess(state)

    def proved_gap(self) -> float:
        return (cost(self.task, self.point.state.X) - self.bound) / self.unknowns.n
