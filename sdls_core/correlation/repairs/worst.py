"""The least largest change; and among the matrices that achieve it, the nearest in weighted squares.

A first solve minimises the largest change alone, and its multiplier proves how small that can be. At exactly that level
there is no room to be near in squares. So the second minimises squares + price·(largest change), and the price rises
until the largest change is within the allowance. A cell with no weight, such as an unknown one, may go anywhere.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...messages import Kind, Message
from ...solver import Pars, Status
from .cellwise import Cellwise
from .nearest import Run
from .route import Repair
from .splitting.problem import CellProblem
from .splitting.prox import CellStep
from .task import CellStart, Floor, RepairKind, Task

ALLOWANCE = 5e-5  # above the least largest change
PROOF_GAP, PROOF_RESIDUAL = ALLOWANCE / 10, 3e-3  # the first solve ends when its level and its proof are this close
ROUGH_EPS = 1e-4  # enough to tell whether a price is high enough
FIRST_PRICE, LARGEST_PRICE = 4.0, 1e6  # as multiples of the first solve's
LEAST_RISE, LARGEST_RISE = 2, 8
BISECTIONS = 30


def _least_level(problem: CellProblem, S: Array) -> float:
    """No valid X has a smaller largest change than this, since ⟨S, X − aim⟩ would be negative for all that do."""
    S = problem.folded(S)
    way, counts = np.sign(S), problem.W > 0
    at_rest = np.where(counts, problem.C, way)
    needed = np.vdot(S, problem.aim)
    too_low, enough = 0.0, 1 + float(np.abs(problem.C).max())
    for _ in range(BISECTIONS):
        level = (too_low + enough) / 2
        most_favourable = np.clip(at_rest + level * way * counts, problem.low, problem.high)
        too_low, enough = (level, enough) if np.vdot(S, most_favourable) < needed else (too_low, level)
    demanded_by_bounds = np.maximum(problem.low - problem.C, problem.C - problem.high).max(where=counts, initial=0)
    return max(too_low, float(demanded_by_bounds))


class Largest(CellStep):
    """Cut every change at one level: that at which what is cut off adds up to the price."""

    stage = "largest change"

    def __init__(self, problem: CellProblem, scaling: Array, price: float = 1.0, squares: float = 0.0) -> None:
        super().__init__(problem, scaling)
        self.counts = problem.W > 0
        self.share = 1 / (1 + squares * problem.W / self.outer**2)  # of its pull, that the squares let a cell follow
        self.price = price * problem.clipped.sum() / 2  # at 1, the multipliers are as large as for squares alone
        self.pairs = np.flatnonzero(np.triu(self.counts))
        self.units, self.stiffness = self.outer.take(self.pairs), 1 / self.share.take(self.pairs)
        self.fall, self.rise = ((limit - self.target).take(self.pairs) for limit in (self.low, self.high))
        self.lowest = (np.maximum(self.fall, -self.rise) / self.units).max(initial=0)  # level that the bounds allow

    def _level(self, pull: Array) -> float:
        sizes = np.abs(np.minimum(np.maximum(pull, self.fall), self.rise)) / self.units
        order = np.argsort(-sizes)
        slopes = self.stiffness * self.units
        cut_off, for_each_unit = (np.cumsum(each[order]) for each in (slopes * np.abs(pull), slopes * self.units))
        levels = (cut_off - self.price) / for_each_unit  # if just the first so many are cut
        return float(np.minimum(levels, sizes[order]).max(initial=self.lowest))

    def unbounded(self, R: Array) -> Array:
        pull = self.share * (R - self.target)
        most = self._level(pull.take(self.pairs)) * self.outer
        return np.where(self.counts, self.target + np.minimum(np.maximum(pull, -most), most), R)

    def distance(self, change: Array, W: Array) -> float:
        return float(np.abs(change).max(where=W > 0, initial=0))


class LargestAlone(Largest):
    def suffices(self, X: Array, S: Array, residual: float) -> bool:
        if residual > PROOF_RESIDUAL:
            return False
        return abs(self.distance(X - self.problem.C, self.problem.W) - _least_level(self.problem, S)) <= PROOF_GAP


class LeastWorst(Cellwise):
    excess = 0.0  # the most that the latest answer's largest change can exceed the least by

    @staticmethod
    def applies(task: Task) -> bool:
        return task.goal.kind is RepairKind.WORST

    def repair(self) -> Repair:
        found = super().repair()
        if self.excess <= ALLOWANCE:
            return found
        text = f"The largest change may be up to {self.excess:.1g} more than the least possible."
        return replace(found, notes=[Message(Kind.CAVEAT, text)])

    def run(self, floor: Floor, pars: Pars) -> Run:
        unchecked = replace(floor, margin=np.inf)  # for the solves whose matrix is not the answer
        run = self.split(LargestAlone, unchecked, pars, None)
        if run.info.status is not Status.SOLVED:
            return run
        assert isinstance(run.warm_start, CellStart) and run.problem is not None
        proof, least = run.warm_start.cone, _least_level(run.problem, run.warm_start.cone)
        counts, tight = run.problem.W[: len(self.task), : len(self.task)] > 0, run.problem.tight

        paid, price = 1.0, FIRST_PRICE
        while True:
            step = partial(Largest, price=price, squares=1.0)
            start = _at_higher_price(run, proof, price - paid)
            for goal, eps in ((unchecked, max(ROUGH_EPS, pars.eps)), (floor, pars.eps)):
                run = self.split(step, goal, replace(pars, eps=eps), start, tight=tight)
                if run.info.status is not Status.SOLVED:
                    return run
                self.excess = float(np.abs(run.X - self.task.C).max(where=counts, initial=0)) - least
                if self.excess > ALLOWANCE and price < LARGEST_PRICE:
                    break
                start = _at_higher_price(run, proof, 0)
            else:
                return run
            # The excess goes as 1/price².
            rise = np.clip(np.sqrt(2 * self.excess / ALLOWANCE), LEAST_RISE, LARGEST_RISE)
            paid, price = price, price * rise


def _at_higher_price(run: Run, proof: Array, more: float) -> CellStart:
    """The multiplier grows along the first solve's."""
    start = run.warm_start
    assert isinstance(start, CellStart)
    return replace(start, cone=start.cone + more * proof) if start.cone.shape == proof.shape else start
