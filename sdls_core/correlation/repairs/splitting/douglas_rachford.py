"""Douglas-Rachford between the cone and the cell-wise term, with most of its projections replaced by a linear model.

A step projects Z onto the cone, reflects it there, and takes the cell-wise proximal step. It adds to Z the difference
of the two results, which is the fixed-point residual. An iteration decomposes Z once, and then takes many steps with
p(Z + Δ) ≈ p(Z) + p′Δ. Each costs four thin products in single precision. They only find the correction Δ, so the answer
still gets all its digits.

The search works on DXD and D⁻¹SD⁻¹, where S is the cone's multiplier. The diagonal scaling D gives the two about the
same size in each variable.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....arrays import TINY, Array, norm
from ....solver import Point, Search, Status, identity
from ..linalg.spectrum import SINGLE_PRECISION_FROM, Derivative, PsdProjection
from ..task import SplittingStart
from .anderson import Anderson
from .problem import CellProblem
from .prox import Prox, ProxMaker

# A variable's scaling is √(LEAST² + PUSH·Sᵢᵢ/xᵢ), where xᵢ is a typical eigenvalue of X in that variable. Both
# numbers were fitted on eleven families of rules; halving or doubling either costs about a tenth more steps.
LEAST_SCALING, PUSH_FACTOR = 0.6, 3.0
LARGEST_SCALING = 1e4  # beyond it single precision loses the other variables
AUXILIARY_POWER = 2 / 3  # of E: this scaling makes an auxiliary variable's variance and its cells converge alike
WORTH_RESCALING, MOST_RESCALINGS = np.log(1.15), 24  # a root mean square change of the logarithms; each resets mixing

MODEL_GAIN, MOST_MODEL_STEPS = 0.05, 30  # the model is followed until its residual has shrunk by this factor
LAST_GAIN = 0.002  # or by as much as this, near the end, where it is accurate
# A residual lowers eigenvalues by less than its length, so one of about this many allowances still clears the floor.
RESIDUAL_IN_ALLOWANCES = 8
PLATEAU, STRIDE_GROWTH, STRIDES = 0.9, 1.2, [4**power for power in range(2, 10)]  # see `Model._stride`
WORST_GROWTH = 2  # of the residual, beyond which a step is taken back: a plain step never makes the residual longer
SINGLE_RESIDUAL = 3e-5  # as a share of ‖Z‖: while the residual is longer, a decomposition in single precision will do

GAIN = 0.25  # in the residual, that counts as progress


@dataclass(frozen=True)
class Step:
    """One exact step from Z, in the scaled variables."""

    clipped: PsdProjection
    multiplier: Array  # the cone's, on the correlation scale
    primal_residual: float  # how far the rules are broken, in correlations
    scaled: Prox
    Z: Array
    lift: Array  # p(Z) − Z
    Y: Array  # where the cell-wise step leads

    def spectra(self) -> list[Array]:
        return self.clipped.spectra()


class Move(NamedTuple):
    Z: Array
    lift: Array  # as the model expects it there
    residual_length: float


def _symmetric(M: Array) -> Array:
    """Mixing rounds a cell and its mirror differently."""
    return (M + M.T) / 2


class Model:
    """The steps from Z + Δ, with the projection taken as linear."""

    def __init__(self, step: Step, residual: Array) -> None:
        self.step, self.derivative = step, Derivative(step.clipped, single=True)
        self.residual, self.response = residual.astype(np.float32), step.scaled.response(step.Z + 2 * step.lift, step.Y)

    def residual_at(self, change: Array) -> tuple[Array, Array]:
        """The residual at Z + change, and how far p(Z) moves."""
        moved = self.derivative.of(change)
        reflected = moved - change
        reflected += moved
        residual = self.response(reflected)
        residual -= moved
        residual += self.residual
        return residual, moved

    def follow(self, mixing: Anderson, gain: float, most_steps: int) -> Move:
        change, residual, length = np.zeros_like(self.residual), self.residual, norm(self.residual)
        goal = gain * length
        for _ in range(most_steps):
            move = mixing.step(residual)
            new_residual, moved = self.residual_at(change + move)
            if not (new_length := norm(new_residual)) <= WORST_GROWTH * length:
                mixing.forget()
                move = residual
                new_residual, moved = self.residual_at(change + move)
                new_length = norm(new_residual)
            mixing.learn(move, residual, new_residual)
            change += move
            residual, length = new_residual, new_length
            if length <= goal:
                break
        if most_steps == MOST_MODEL_STEPS and length > PLATEAU * norm(self.residual):
            change, moved = self._stride(change, moved, residual)
        return Move(self.step.Z + _symmetric(change), self.step.lift + _symmetric(moved - change), length)

    def _stride(self, change: Array, moved: Array, residual: Array) -> tuple[Array, Array]:
        """On a plateau, step after step is the same. Take as many at once as leave the residual no longer."""
        origin, length = change, norm(residual)
        for steps in STRIDES:
            further = origin + steps * residual
            new_residual, new_moved = self.residual_at(further)
            if not norm(new_residual) <= STRIDE_GROWTH * length:
                break
            change, moved = further, new_moved
        return change, moved


class DouglasRachford(Search):
    name = "splitting (Douglas-Rachford)"
    follows_pars = False
    point: Point[Step]

    def __init__(
        self, problem: CellProblem, step: ProxMaker, eps: float, start: SplittingStart | None, patience: int
    ) -> None:
        """It gives up after `patience` iterations without progress."""
        self.problem, self.task, self.n = problem, problem.task, problem.n
        self.tolerance, self.decompositions = eps * np.sqrt(self.n), 0
        self.patience, self.step = patience, step
        self.compliance = problem.free / np.maximum(problem.W, problem.least_weight)  # how far a force moves each cell
        self.mixing, self.model_steps, self.rescalings = Anderson(problem.C.size), MOST_MODEL_STEPS, 0
        self.shortest_residuals = [np.inf]  # so far at the present scale, after each iteration
        weighted_share = (np.count_nonzero(problem.W) + 1) / (np.count_nonzero(problem.free) + 1)
        self.least_scaling = LEAST_SCALING * np.sqrt(weighted_share)
        scaling = np.concatenate([np.full(self.n, self.least_scaling), problem.E**AUXILIARY_POWER])
        if start is None or len(start.multiplier) != len(problem):
            scaled = step(problem, scaling)
            Z = scaled.project_box(scaled.target)
        else:
            scaling[: self.n] = start.scaling[: self.n]
            scaled = step(problem, scaling)
            Z = start.above * scaled.outer - start.multiplier / scaled.outer
        self.stage, self.point = scaled.stage, self._evaluate(scaled, Z, np.inf)

    def _evaluate(self, scaled: Prox, Z: Array, expected_residual: float) -> Point:
        noise_level = SINGLE_RESIDUAL * norm(Z)
        single = self.n >= SINGLE_PRECISION_FROM and scaled.basis is None and expected_residual > noise_level
        self.decompositions += 1
        projection, lift = _project(Z.astype(np.float32) if single else Z, scaled.basis)
        projected = Z + lift
        Y = scaled.project_box(scaled.prox(projected + lift))
        residual = Y - projected
        length = norm(residual)
        if single and length < MODEL_GAIN * noise_level:
            return self._evaluate(scaled, Z, length)
        primal_residual, dual_residual = (
            norm(residual * scaled.to_correlations),
            norm(residual * scaled.outer * self.compliance),
        )
        step = Step(projection, lift * scaled.outer, primal_residual, scaled, Z, lift, Y)
        return Point(scaled.cells(Y), length, residual, max(primal_residual, dual_residual), 0.0, step, single)

    def advance(self) -> bool:
        shortest = self.shortest_residuals
        shortest.append(min(self.point.value, shortest[-1]))
        if len(shortest) > self.patience and shortest[-1] >= GAIN * shortest[-1 - self.patience]:
            return False
        step = self.point.state
        move = Model(step, self.point.gradient).follow(self.mixing, self._wanted_gain(), self.model_steps)
        trial = self._rescaled(step, move) or self._evaluate(step.scaled, move.Z, move.residual_length)
        at_old_scale = trial.gradient * (step.scaled.outer / trial.state.scaled.outer)
        if norm(at_old_scale) <= WORST_GROWTH * self.point.value:
            self.point, self.model_steps = trial, min(2 * self.model_steps, MOST_MODEL_STEPS)
        else:  # the model was followed too far
            self.mixing.forget()
            self.model_steps = max(self.model_steps // 4, 1)
            self.point = self._evaluate(step.scaled, step.Z + self.point.gradient, self.point.value)
        return True

    def _wanted_gain(self) -> float:
        """The usual one, or what should end the solve if that is within reach."""
        for_floor = RESIDUAL_IN_ALLOWANCES * self.problem.floor.allowance / max(self.point.state.primal_residual, TINY)
        to_end = min(self.tolerance / max(self.point.residual, TINY), for_floor, 1) / 2
        return to_end if to_end > LAST_GAIN else MODEL_GAIN

    def _rescaled(self, step: Step, move: Move) -> Point | None:
        """The point after the move with a better D, if D is far enough from what the multiplier now calls for."""
        old = step.scaled
        push = np.maximum(move.lift.diagonal(), 0) * old.scaling**2 / _typical_eigenvalues(step.clipped)
        scaling = np.minimum(np.sqrt(self.least_scaling**2 + PUSH_FACTOR * push), LARGEST_SCALING)
        scaling[self.n :] = old.scaling[self.n :]
        if self.rescalings >= MOST_RESCALINGS or np.mean(np.log(scaling / old.scaling) ** 2) < WORTH_RESCALING**2:
            return None
        self.rescalings += 1
        self.shortest_residuals = [np.inf]
        self.mixing.forget()
        new = self.step(self.problem, scaling)
        growth = new.outer / old.outer
        return self._evaluate(new, (move.Z + move.lift) * growth - move.lift / growth, move.residual_length)

    def verdict(self) -> Status | None:
        point, step = self.point, self.point.state
        if step.scaled.suffices(point.y, step.multiplier, point.residual):
            return Status.SOLVED
        if point.single:
            return None
        if point.residual <= self.tolerance and self.problem.floor.cleared_by(self.answer()):
            return Status.SOLVED
        if self.task.limits is not None and self.problem.is_out_of_reach(step.multiplier):
            return Status.INFEASIBLE
        return None

    def cells(self, point: Point[Step]) -> Array:
        """The point's X on the correlation scale, without auxiliary variables."""
        return point.y[: self.n, : self.n]

    def answer(self) -> Array:
        return self.task.impose(self.cells(self.point))

    def multiplier(self) -> Array:
        """The cone's, for the task's own variables and cost."""
        step = self.point.state
        return step.scaled.unit * self.problem.folded(step.multiplier)

    def primal(self, point: Point[Step]) -> Array:
        return self.cells(point).flatten()

    def outward(self, y: Array) -> Array:
        """One number for each pair that may move."""
        return y[np.triu(self.problem.free)]

    def inverse_hessian(self) -> object:
        return identity(int(self.problem.free.sum()) // 2)

    def evaluations(self) -> int:
        return self.decompositions

    def shown_value(self, point: Point) -> float:
        W = self.problem.typical * self.problem.W[: self.n, : self.n]
        return point.state.scaled.distance(self.cells(point) - self.task.C, W)

    def start(self) -> SplittingStart:
        step = self.point.state
        return SplittingStart((step.Z + step.lift) / step.scaled.outer, step.multiplier, step.scaled.scaling)


def _project(Z: Array, basis: Array | None) -> tuple[PsdProjection, Array]:
    """Z's projection, and p(Z) − Z."""
    projection = PsdProjection.of(Z.copy(), basis)
    if basis is not None:
        return projection, projection.matrix() - Z
    Q = projection.Q[:, : projection.negatives]
    B = Q * np.sqrt(-projection.eigenvalues[: projection.negatives]).astype(Q.dtype)
    return projection, B @ B.T


def _typical_eigenvalues(projection: PsdProjection) -> Array:
    """For each variable, the geometric mean of the positive eigenvalues, each weighted by the variable's part in it."""
    parts = np.square(projection.positive_vectors)
    logs = np.log(np.maximum(projection.positive_values, TINY)).astype(parts.dtype)
    return np.exp((parts @ logs).astype(float) / np.maximum(parts.sum(axis=1, dtype=float), TINY))
