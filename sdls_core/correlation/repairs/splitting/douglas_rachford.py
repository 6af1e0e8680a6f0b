"""Douglas-Rachford between the cone and the cell-wise term, with most of its projections replaced by a linear model.

A step takes Z to Z + gap: project Z onto the cone, reflect it there, and take the cell-wise step; the gap lies between
the two results. An iteration decomposes Z once, and then takes many steps with p(Z + Δ) ≈ p(Z) + p′Δ. Each costs four
thin products in single precision. They only find the correction Δ, so the answer still gets all its digits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....arrays import TINY, Array, norm
from ....solver import Point, Status
from ..linalg.spectrum import SINGLE_PRECISION_FROM, Derivative, PsdProjection
from ..task import CellStart
from .anderson import Anderson
from .cells import CellSearch, Multipliers
from .problem import CellProblem
from .prox import CellStep, StepMaker

# A variable's scaling is √(LEAST² + STRAIN·Sᵢᵢ/xᵢ), where xᵢ is a typical eigenvalue of X in that variable. Both
# numbers were fitted on eleven families of rules; halving or doubling either costs about a tenth more steps.
LEAST_SCALING, STRAIN_FACTOR = 0.6, 3.0
LARGEST_SCALING = 1e4  # beyond it single precision loses the other variables
AUXILIARY_POWER = 2 / 3  # of E: this scaling makes an auxiliary variable's variance and its cells converge alike
WORTH_RESCALING, MOST_RESCALINGS = np.log(1.15), 24  # a root mean square change of the logarithms; each resets mixing

MODEL_GAIN, MOST_MODEL_STEPS = 0.05, 30  # the model is followed until its gap has shrunk by this factor
LAST_GAIN = 0.002  # or by as much as this, near the end, where it is accurate
GAP_IN_MARGINS = 8  # a gap lowers eigenvalues by less than its length, so about this many margins still clear the floor
PLATEAU, STRIDE_GROWTH, STRIDES = 0.9, 1.2, [4**power for power in range(2, 10)]  # see `Model._stride`
WORST_GROWTH = 2  # of the gap, beyond which a step is taken back: a plain step never makes the gap longer
SINGLE_GAP = 3e-5  # as a share of ‖Z‖: while the gap is longer, a decomposition in single precision will do

GAIN = 0.25  # in the gap, that counts as progress


@dataclass(frozen=True)
class Step(Multipliers):
    """One exact step from Z, in the scaled variables."""

    scaled: CellStep
    Z: Array
    lift: Array  # p(Z) − Z
    Y: Array  # where the cell-wise step leads


class Move(NamedTuple):
    Z: Array
    lift: Array  # as the model expects it there
    gap_length: float


def _symmetric(M: Array) -> Array:
    """Mixing rounds a cell and its mirror differently."""
    return (M + M.T) / 2


class Model:
    """The steps from Z + Δ, with the projection taken as linear."""

    def __init__(self, step: Step, gap: Array) -> None:
        self.step, self.derivative = step, Derivative(step.projection, single=True)
        self.gap, self.response = gap.astype(np.float32), step.scaled.response(step.Z + 2 * step.lift, step.Y)

    def gap_at(self, change: Array) -> tuple[Array, Array]:
        """The gap at Z + change, and how far p(Z) moves."""
        moved = self.derivative.of(change)
        reflected = moved - change
        reflected += moved
        gap = self.response(reflected)
        gap -= moved
        gap += self.gap
        return gap, moved

    def follow(self, mixing: Anderson, gain: float, most_steps: int) -> Move:
        change, gap, length = np.zeros_like(self.gap), self.gap, norm(self.gap)
        goal = gain * length
        for _ in range(most_steps):
            move = mixing.step(gap)
            new_gap, moved = self.gap_at(change + move)
            if not (new_length := norm(new_gap)) <= WORST_GROWTH * length:
                mixing.forget()
                move = gap
                new_gap, moved = self.gap_at(change + move)
                new_length = norm(new_gap)
            mixing.learn(move, gap, new_gap)
            change += move
            gap, length = new_gap, new_length
            if length <= goal:
                break
        if most_steps == MOST_MODEL_STEPS and length > PLATEAU * norm(self.gap):
            change, moved = self._stride(change, moved, gap)
        return Move(self.step.Z + _symmetric(change), self.step.lift + _symmetric(moved - change), length)

    def _stride(self, change: Array, moved: Array, gap: Array) -> tuple[Array, Array]:
        """On a plateau, step after step is the same. Take as many at once as leave the gap no longer."""
        origin, length = change, norm(gap)
        for steps in STRIDES:
            further = origin + steps * gap
            new_gap, new_moved = self.gap_at(further)
            if not norm(new_gap) <= STRIDE_GROWTH * length:
                break
            change, moved = further, new_moved
        return change, moved


class Splitting(CellSearch):
    name = "splitting (Douglas-Rachford)"

    def __init__(
        self, problem: CellProblem, step: StepMaker, eps: float, start: CellStart | None, patience: int
    ) -> None:
        """It gives up after `patience` iterations without progress."""
        super().__init__(problem, eps)
        self.patience, self.step = patience, step
        self.compliance = problem.free / np.maximum(problem.W, problem.least_weight)  # how far a force moves each cell
        self.mixing, self.model_steps, self.rescalings = Anderson(problem.C.size), MOST_MODEL_STEPS, 0
        self.shortest_gaps = [np.inf]  # so far at the present scale, after each iteration
        weighted_share = (np.count_nonzero(problem.W) + 1) / (np.count_nonzero(problem.free) + 1)
        self.least_scaling = LEAST_SCALING * np.sqrt(weighted_share)
        scaling = np.concatenate([np.full(self.n, self.least_scaling), problem.E**AUXILIARY_POWER])
        if start is None or len(start.cone) != len(problem):
            scaled = step(problem, scaling)
            Z = scaled.cut(scaled.target)
        else:
            scaling[: self.n] = start.scaling[: self.n]
            scaled = step(problem, scaling)
            Z = start.above * scaled.outer - start.cone / scaled.outer
        self.stage, self.point = scaled.stage, self._evaluate(scaled, Z, np.inf)

    def _evaluate(self, scaled: CellStep, Z: Array, expected_gap: float) -> Point:
        noise_level = SINGLE_GAP * norm(Z)
        single = self.n >= SINGLE_PRECISION_FROM and scaled.basis is None and expected_gap > noise_level
        projection, lift = self.clip(Z.astype(np.float32) if single else Z, scaled.basis)
        projected = Z + lift
        Y = scaled.cut(scaled.unbounded(projected + lift))
        gap = Y - projected
        length = norm(gap)
        if single and length < MODEL_GAIN * noise_level:
            return self._evaluate(scaled, Z, length)
        infeasibility, imbalance = norm(gap * scaled.to_correlations), norm(gap * scaled.outer * self.compliance)
        step = Step(projection, lift * scaled.outer, infeasibility, imbalance, scaled, Z, lift, Y)
        return Point(scaled.cells(Y), length, gap, max(infeasibility, imbalance), 0.0, step, single)

    def advance(self) -> bool:
        shortest = self.shortest_gaps
        shortest.append(min(self.point.value, shortest[-1]))
        if len(shortest) > self.patience and shortest[-1] >= GAIN * shortest[-1 - self.patience]:
            return False
        step: Step = self.point.projection
        move = Model(step, self.point.gradient).follow(self.mixing, self._wanted_gain(), self.model_steps)
        trial = self._rescaled(step, move) or self._evaluate(step.scaled, move.Z, move.gap_length)
        at_old_scale = trial.gradient * (step.scaled.outer / trial.projection.scaled.outer)
        if norm(at_old_scale) <= WORST_GROWTH * self.point.value:
            self.point, self.model_steps = trial, min(2 * self.model_steps, MOST_MODEL_STEPS)
        else:  # the model was followed too far
            self.mixing.forget()
            self.model_steps = max(self.model_steps // 4, 1)
            self.point = self._evaluate(step.scaled, step.Z + self.point.gradient, self.point.value)
        return True

    def _wanted_gain(self) -> float:
        """The usual one, or what should end the solve if that is within reach."""
        for_floor = GAP_IN_MARGINS * self.problem.floor.margin / max(self.point.projection.infeasibility, TINY)
        to_end = min(self.tolerance / max(self.point.residual, TINY), for_floor, 1) / 2
        return to_end if to_end > LAST_GAIN else MODEL_GAIN

    def _rescaled(self, step: Step, move: Move) -> Point | None:
        """The point after the move with a better D, if D is far enough from what the multiplier now calls for."""
        old = step.scaled
        strain = np.maximum(move.lift.diagonal(), 0) * old.scaling**2 / _typical_eigenvalues(step.projection)
        scaling = np.minimum(np.sqrt(self.least_scaling**2 + STRAIN_FACTOR * strain), LARGEST_SCALING)
        scaling[self.n :] = old.scaling[self.n :]
        if self.rescalings >= MOST_RESCALINGS or np.mean(np.log(scaling / old.scaling) ** 2) < WORTH_RESCALING**2:
            return None
        self.rescalings += 1
        self.shortest_gaps = [np.inf]
        self.mixing.forget()
        new = self.step(self.problem, scaling)
        growth = new.outer / old.outer
        return self._evaluate(new, (move.Z + move.lift) * growth - move.lift / growth, move.gap_length)

    def verdict(self) -> Status | None:
        point = self.point
        if point.projection.scaled.suffices(point.y, point.projection.cone, point.residual):
            return Status.SOLVED
        return super().verdict()

    def cells(self, point: Point) -> Array:
        return point.y[: self.n, : self.n]

    def shown_value(self, point: Point) -> float:
        W = self.problem.typical * self.problem.W[: self.n, : self.n]
        return point.projection.scaled.distance(self.cells(point) - self.task.C, W)

    def start(self) -> CellStart:
        step: Step = self.point.projection
        return CellStart((step.Z + step.lift) / step.scaled.outer, step.cone, step.scaled.scaling)


def _typical_eigenvalues(projection: PsdProjection) -> Array:
    """For each variable, the geometric mean of the positive eigenvalues, each weighted by the variable's part in it."""
    parts = np.square(projection.positive_vectors)
    logs = np.log(np.maximum(projection.positive_values, TINY)).astype(parts.dtype)
    return np.exp((parts @ logs).astype(float) / np.maximum(parts.sum(axis=1, dtype=float), TINY))
