"""Splitting at a floor that the rules allow, with help for the places where they are tight."""

from dataclasses import replace

import numpy as np

from ....arrays import Array
from ....solver import Info, Loop, Status
from ..degeneracy.exposing import Exposing, find_exposing
from ..degeneracy.faces import Face, without
from ..degeneracy.floor import JUST_BELOW, Floor, Height, floor_for
from ..method import Method, Run, snapped
from ..proof import Multiplier, margin_bound
from ..route import Case
from ..task import TOUCHING, RepairKind, SplittingStart, Start, Task
from .auxiliary import Tight, joined, tight_in, tight_in_blocks
from .douglas_rachford import DouglasRachford
from .problem import CellProblem
from .prox import ProxMaker, Squares, Total

# Iterations without progress: before tight places are looked for, and before it gives up.
LITTLE_PATIENCE, MOST_PATIENCE = 8, 200
LEAST_PART = 1e-9  # of a variable in the null vectors, for it to count among theirs
MOST_TIGHT_PLACES = 12  # that are looked for one after another
MOST_FLOORS = 16  # that are tried for one answer
# A margin that is taken for none. Left unused it moves cells by about its root; overdrawn it lowers eigenvalues.
MOST_UNUSED, MOST_OVERDRAWN = 1e-11, TOUCHING / 10


class Splitting(Method):
    def __init__(self, task: Task, face: Face | None, loop: Loop, effort: float) -> None:
        """`effort` is the share that it uses of its full patience and of its most tight places."""
        super().__init__(task, face, loop)
        self.patience = max(round(effort * MOST_PATIENCE), LITTLE_PATIENCE)
        self.most_places = round(effort * MOST_TIGHT_PLACES)
        self.tight: list[Tight] = []  # at the present floor
        self.obstacle: Exposing | None = None  # of a place that leaves no room above that floor

    def solve(self, height: Height, eps: float, start: Start | None) -> Run:
        """A solve may show that its floor is out of reach. Then the next is on a smaller face, or at a lower floor."""
        is_forced = False
        for _ in range(MOST_FLOORS):
            floor = floor_for(self.task, self.face, height)
            self.tight, self.obstacle = list(tight_in_blocks(self.task, floor)), None
            run = self.at_floor(floor, eps, start if isinstance(start, SplittingStart) else None)
            if self.obstacle is None and run.info.status is not Status.INFEASIBLE:
                break
            assert run.multiplier is not None
            margin = margin_bound(self.task, run.multiplier if self.obstacle is None else Multiplier(self.obstacle.S))
            start = None
            if self.obstacle is not None and -MOST_OVERDRAWN <= margin <= MOST_UNUSED and self._is_new(self.obstacle):
                self.face = self._reduced(self.obstacle)
            elif margin <= TOUCHING and height != JUST_BELOW:
                height, self.face, is_forced = JUST_BELOW, None, True
            elif TOUCHING < margin < height.aim:
                height = Height(*(part * margin / height.aim / 2 for part in height))
            else:
                break
        return run._replace(case=Case.FORCED if is_forced or self.face is not None else None)

    def at_floor(self, floor: Floor, eps: float, start: SplittingStart | None) -> Run:
        if self.task.goal.kind is RepairKind.SQUARES:
            return self.split(Squares, floor, eps, start)
        run = self.split(Total, floor, eps, start)
        return run if run.X is None else run._replace(X=snapped(run.X, [self.task.C], self.task, floor, eps))

    def split(self, prox: ProxMaker, floor: Floor, eps: float, start: SplittingStart | None) -> Run:
        """Whenever it stalls, the place that holds it up gets auxiliary variables.

        If there is no such place, it goes on with more patience. If that fails too, places that overlap are joined.
        """

        def attempt(start: SplittingStart | None, patience: int) -> tuple[DouglasRachford, Info]:
            search = DouglasRachford(CellProblem(self.task, floor, self.tight), prox, eps, start, patience)
            return search, self.loop.run(search)

        search, info = attempt(start, LITTLE_PATIENCE)
        while info.status is Status.STALLED and self._add_place(search.start().multiplier, floor):
            search, info = attempt(search.start(), LITTLE_PATIENCE)
        if info.status is Status.STALLED and self.obstacle is None:
            search, info = attempt(search.start(), self.patience)
            is_stalled = info.status is Status.STALLED
            if is_stalled and (fewer := joined(self.tight, self.task, search.start().multiplier, floor)):
                self.tight = fewer
                search, info = attempt(None, self.patience)
        X = search.answer()
        is_valid = info.status is Status.SOLVED or replace(floor, allowance=0.0).cleared_by(X)
        return Run(X if is_valid else None, info, Multiplier(search.multiplier(), floor.exposing), search.start())

    def _add_place(self, multiplier: Array, floor: Floor) -> bool:
        """Look where else the rules leave little room. A place that leaves none becomes the `obstacle` instead."""
        if self.task.limits is None or len(self.tight) >= self.most_places:
            return False
        n = len(self.task)
        multiplier, places = multiplier[:n, :n].copy(), [place.variables for place in self.tight]
        if floor.basis is not None:  # the variables that its null vectors tie together
            places.append(np.flatnonzero(np.square(floor.basis).sum(axis=1) < 1 - LEAST_PART))
        for variables in places:
            multiplier[np.ix_(variables, variables)] = 0
        if (found := find_exposing(self.task, multiplier)) is None:
            return False
        if found.above(floor.matrix(n)) <= MOST_UNUSED:
            self.obstacle = found
            return False
        self.tight.append(tight_in(found, floor))
        return True

    def _is_new(self, exposing: Exposing) -> bool:
        return self.face is None or without(self.face.basis, exposing.U).shape[1] < self.face.basis.shape[1]

    def _reduced(self, exposing: Exposing) -> Face:
        basis, S = (np.eye(len(self.task)), 0.0) if self.face is None else self.face[:2]
        return Face(without(basis, exposing.U), S + exposing.S, error=TOUCHING)
