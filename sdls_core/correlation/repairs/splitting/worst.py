"""The least largest change; and among the matrices that achieve it, the nearest in weighted squares.

A first solve minimises the largest change alone, and its multiplier proves how small that can be. At exactly that level
there is no room to be near in squares. So the second minimises squares + penalty·(largest change), and the penalty
rises until the largest change is within the allowance. A cell with no weight, such as an unknown one, may go anywhere.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ....arrays import Array
from ....messages import Kind, Message
from ....solver import Status
from ..degeneracy.floor import Floor
from ..method import Run
from ..proof import cost, lower_bound
from ..task import SplittingStart
from .method import Splitting
from .problem import CellProblem
from .prox import Prox

ALLOWANCE = 5e-5  # above the least largest change
PROOF_GAP, PROOF_RESIDUAL = ALLOWANCE / 10, 3e-3  # the first solve ends when its level and its bound are this close
ROUGH_EPS = 1e-4  # enough to tell whether a penalty is high enough
FIRST_PENALTY, LARGEST_PENALTY = 4.0, 1e6  # as multiples of the first solve's
LEAST_RISE, LARGEST_RISE = 2, 8


class Largest(Prox):
    """Cut every change at one level: that at which what is cut off adds up to the penalty."""

    stage = "largest change"

    def __init__(self, problem: CellProblem, scaling: Array, penalty: float = 1.0, squares: float = 0.0) -> None:
        super().__init__(problem, scaling)
        self.counts = problem.W > 0
        self.share = 1 / (1 + squares * problem.W / self.outer**2)  # of its pull, that the squares let a cell follow
        self.penalty = penalty * problem.clipped.sum() / 2  # at 1, the multipliers are as large as for squares alone
        self.pairs = np.flatnonzero(np.triu(self.counts))
        self.units, self.stiffness = self.outer.take(self.pairs), 1 / self.share.take(self.pairs)
        self.fall, self.rise = ((limit - self.target).take(self.pairs) for limit in (self.low, self.high))
        self.lowest = (np.maximum(self.fall, -self.rise) / self.units).max(initial=0)  # level that the bounds allow

    def _level(self, pull: Array) -> float:
        sizes = np.abs(np.minimum(np.maximum(pull, self.fall), self.rise)) / self.units
        order = np.argsort(-sizes)
        slopes = self.stiffness * self.units
        cut_off, for_each_unit = (np.cumsum(each[order]) for each in (slopes * np.abs(pull), slopes * self.units))
        levels = (cut_off - self.penalty) / for_each_unit  # if just the first so many are cut
        return float(np.minimum(levels, sizes[order]).max(initial=self.lowest))

    def prox(self, R: Array) -> Array:
        pull = self.share * (R - self.target)
        most = self._level(pull.take(self.pairs)) * self.outer
        return np.where(self.counts, self.target + np.minimum(np.maximum(pull, -most), most), R)

    def distance(self, change: Array, W: Array) -> float:
        return float(np.abs(change).max(where=W > 0, initial=0))


class LargestAlone(Largest):
    def suffices(self, X: Array, S: Array, residual: float) -> bool:
        if residual > PROOF_RESIDUAL:
            return False
        level, problem = self.distance(X - self.problem.C, self.problem.W), self.problem
        return abs(level - lower_bound(problem.task, problem.folded(S), problem.floor.aim)) <= PROOF_GAP


class SplittingForWorst(Splitting):
    def at_floor(self, floor: Floor, eps: float, start: SplittingStart | None) -> Run:
        unchecked = replace(floor, allowance=np.inf)  # for the solves whose matrix is not the answer
        first = run = self.split(LargestAlone, unchecked, eps, None)
        if run.info.status is not Status.SOLVED:
            return run._replace(X=None)
        assert first.multiplier is not None
        least = lower_bound(self.task, first.multiplier.matrix(), floor.aim)

        paid, penalty = 1.0, FIRST_PENALTY
        while True:
            prox = partial(Largest, penalty=penalty, squares=1.0)
            start = _further_along(run, first, penalty - paid)
            for goal, accuracy in ((unchecked, max(ROUGH_EPS, eps)), (floor, eps)):
                run = self.split(prox, goal, accuracy, start)
                if run.X is None or run.info.status is not Status.SOLVED:
                    return run._replace(X=None)
                excess = cost(self.task, run.X) - least
                if excess > ALLOWANCE and penalty < LARGEST_PENALTY:
                    break
                start = _further_along(run, first, 0)
            else:
                return run._replace(multiplier=first.multiplier, notes=_notes(excess))
            # The excess goes as 1/penalty².
            rise = np.clip(np.sqrt(2 * excess / ALLOWANCE), LEAST_RISE, LARGEST_RISE)
            paid, penalty = penalty, penalty * rise


def _further_along(run: Run, first: Run, more: float) -> SplittingStart:
    """As the penalty rises, the multiplier grows along the first solve's."""
    assert isinstance(run.start, SplittingStart) and isinstance(first.start, SplittingStart)
    now, along = run.start.multiplier, first.start.multiplier
    return replace(run.start, multiplier=now + more * along) if now.shape == along.shape else run.start


def _notes(excess: float) -> tuple[Message, ...]:
    text = f"The largest change may be up to {excess:.1g} more than the least possible."
    return (Message(Kind.CAVEAT, text),) if excess > ALLOWANCE else ()
