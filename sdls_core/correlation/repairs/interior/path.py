"""Following the central path, with Nesterov-Todd scaling and Mehrotra's predictor and corrector.

The start keeps every inequality strictly, and so does each step. So every point on the way is a valid answer.
"""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ....arrays import Array
from ....cones import Move
from ....solver import Operator, Point, Search, Status, identity
from .newton import newton_solver
from .terms import Semidefinite, Term
from .unknowns import Unknowns

# A step goes this share of the way to the boundary: the first after a short step, the second after a full one.
CAUTIOUS, BOLD = 0.9, 0.99
SHORTEST_STEP = 1e-4
LEAST_GAP = 1e-15  # as a share of the first
MOST_AHEAD = 100  # the gap waits for a dual residual that is this many times as large, or later steps would be short
MOST_POLISHING = 10  # iterations beyond the tolerance


class Objective(NamedTuple):
    """½·Σ squares·(v − target)² + linear·v. An `Absolute` term may add to it."""

    squares: Array
    target: Array
    linear: Array

    def gradient(self, v: Array) -> Array:
        return self.squares * (v - self.target) + self.linear


@dataclass(frozen=True)
class State:
    unknowns: Unknowns
    v: Array
    cone: Semidefinite
    others: list[Term]
    remaining: Array  # an estimate of the step that is still to go
    unsolved: float = 1.0  # the share that is left of the start's dual residual

    @property
    def terms(self) -> list[Term]:
        return [self.cone, *self.others]

    @cached_property
    def gap(self) -> float:
        """The duality gap, once there is no dual residual."""
        return sum(term.pair.gap for term in self.terms)

    @cached_property
    def X(self) -> Array:
        return self.unknowns.matrix(self.v)

    def spectra(self) -> list[Array]:
        """The answer is the projection of X − S."""
        return [np.linalg.eigvalsh(self.X - self.cone.S)]


class Direction(NamedTuple):
    step: Array
    moves: list[Move]
    approach: float  # the share of the way to the boundary that the whole step would go


class CentralPath(Search):
    """A subclass says how far a point is from what it wants, and when that is near enough."""

    name = "interior point"
    follows_pars = False
    point: Point[State]

    def __init__(self, objective: Objective, start: State) -> None:
        self.objective, self.unknowns, self.factorisations = objective, start.unknowns, 0
        self.polishing_left, self.least_gap = MOST_POLISHING, LEAST_GAP * start.gap
        self.degree = sum(term.pair.degree for term in start.terms)
        self.reach(self._point(start))

    @abstractmethod
    def value(self, state: State) -> float: ...

    @abstractmethod
    def residual(self, state: State, gradient: Array) -> float: ...

    def reach(self, point: Point[State]) -> None:
        self.point = point

    def verdict(self) -> Status | None:
        is_solved = self.point.residual <= self.tolerance and (self.polishing_left <= 0 or self.is_polished())
        return Status.SOLVED if is_solved else None

    def is_proved(self) -> bool:
        """Whether the multipliers show that the point is as good as was asked."""
        return False

    def is_polished(self) -> bool:
        """Whether a point that is within the tolerance has all else that is wanted of it."""
        return True

    def _point(self, state: State) -> Point[State]:
        gradient = self.objective.gradient(state.v) + sum(term.gradient() for term in state.terms)
        return Point(state.v, self.value(state), gradient, self.residual(state, gradient), 0.0, state)

    def advance(self) -> bool:
        try:
            with np.errstate(invalid="raise", divide="raise", over="raise"):
                state = self._next(self.point.state)
        except (np.linalg.LinAlgError, FloatingPointError):
            state = None
        is_within = self.point.residual <= self.tolerance
        if state is None or (state.gap < self.least_gap and self.is_proved()):
            # Rounding error is the limit. Where many answers are equally good, the steps stay long to the end.
            self.polishing_left = 0
            if self.is_proved():
                self.tolerance = max(self.tolerance, self.point.residual)
            return self.verdict() is not None
        self.polishing_left -= is_within
        self.reach(self._point(state))
        return True

    def _next(self, state: State) -> State | None:
        terms, self.factorisations = state.terms, self.factorisations + 1
        solve = newton_solver(self.objective.squares, state.cone, state.others, self.unknowns.equations)
        predictor = self._direction(solve, [term.pair.aim(0.0, None) for term in terms])
        stride = 1 / max(predictor.approach, 1)
        second_order = sum(float(np.vdot(*move)) for move in predictor.moves)
        fall = min(1 - stride + stride**2 * second_order / state.gap, 1)  # of the gap, along the predictor
        mu = max(fall, 0) ** max(1, 3 * stride**2) * state.gap / self.degree
        if state.unsolved:
            dual_residual = float(np.abs(self.unknowns.along_face(self.point.gradient)).max())
            mu = max(mu, min(dual_residual / MOST_AHEAD, state.gap) / self.degree)
        aims = [term.pair.aim(mu, move) for term, move in zip(terms, predictor.moves)]
        step, moves, approach = self._direction(solve, aims)
        share = CAUTIOUS + (BOLD - CAUTIOUS) / max(approach, 1)
        length = share / max(approach, share)
        if not length > SHORTEST_STEP:
            return None
        cone = state.cone.moved(moves[0], length)
        others = [term.moved(move, length) for term, move in zip(state.others, moves[1:])]
        return State(
            self.unknowns, state.v + length * step, cone, others, predictor.step, state.unsolved * (1 - length)
        )

    def _direction(self, solve: Operator, aims: list[Array]) -> Direction:
        terms = self.point.state.terms
        step = solve(-self.point.gradient - sum(term.gradient_change(aim) for term, aim in zip(terms, aims)))
        moves = [term.move(aim, step) for term, aim in zip(terms, aims)]
        return Direction(step, moves, max(term.pair.approach(move) for term, move in zip(terms, moves)))

    def primal(self, point: Point[State]) -> Array:
        return point.state.X.flatten()

    def outward(self, y: Array) -> Array:
        return y[:-1].copy()

    def inverse_hessian(self) -> object:
        return identity(len(self.unknowns) - 1)

    def evaluations(self) -> int:
        return self.factorisations
