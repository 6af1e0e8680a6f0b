"""Bounds and cell weights, which do not fit the smooth dual."""

from collections.abc import Sequence

import numpy as np

from ...arrays import Array
from ...solver import Pars, Status
from .degeneracy.exposing import joint_room, tight_room
from .nearest import Nearest, NoRoom, Run
from .route import TOUCHING
from .splitting.cells import CellSearch
from .splitting.douglas_rachford import Splitting
from .splitting.lagrangian import Lagrangian
from .splitting.problem import CellProblem, Tight, tight_in, tight_in_blocks
from .splitting.prox import Squares, StepMaker
from .task import CellStart, Conflict, Floor, Start, Task

SPLIT_FROM = 30  # below this order Newton steps cost next to nothing
LEAST_PART = 1e-9  # of a variable in the null vectors, for it to count among theirs
MOST_TIGHT_PLACES = 12  # that are looked for one after another
# Iterations of splitting without progress: before tight places are looked for, and before Newton takes over. It costs
# a hundred times as much for each, and crawls where rules are tight.
LITTLE_PATIENCE, PATIENCE, MOST_PATIENCE = 8, 50, 200
# Room that is taken for none. Leaving it unused moves cells by about its root, and overdrawing it lowers eigenvalues.
MOST_UNUSED, MOST_OVERDRAWN = 1e-11, TOUCHING / 10


class Cellwise(Nearest):
    @staticmethod
    def applies(task: Task) -> bool:
        return True

    def run(self, floor: Floor, pars: Pars) -> Run:
        """Splitting is cheap. If it stalls for good, the augmented Lagrangian carries on from where it stood."""
        start = self.warm_start
        if len(self.task) >= SPLIT_FROM:
            run = self.split(Squares, floor, pars, start, PATIENCE)
            if run.info.status is not Status.STALLED:
                return run
            start = run.warm_start
        return self._run(Lagrangian(CellProblem(self.task, floor), pars.eps, _cell_start(start)))

    def split(
        self,
        step: StepMaker,
        floor: Floor,
        pars: Pars,
        start: Start | None,
        patience: int = MOST_PATIENCE,
        tight: Sequence[Tight] = (),
    ) -> Run:
        """If splitting stalls on tight rules, those are found and given help. Otherwise it goes on for longer.

        `tight` has the places that an earlier solve found at the same floor.
        """
        tight = list(tight or tight_in_blocks(self.task, floor))

        def attempt(tight: list[Tight], start: Start | None, patience: int) -> Run:
            problem = CellProblem(self.task, floor, tight)
            return self._run(Splitting(problem, step, pars.eps, _cell_start(start), patience))

        while (run := attempt(tight, start, LITTLE_PATIENCE)).info.status is Status.STALLED:
            start = run.warm_start
            if len(tight) >= MOST_TIGHT_PLACES or not (place := self._tight_place(_multiplier(run), floor, tight)):
                run = attempt(tight, start, MOST_PATIENCE if tight else patience)
                break
            tight.append(place)
        if run.info.status is Status.STALLED and (joined := self._joined(_multiplier(run), floor, tight)):
            return attempt(joined, None, MOST_PATIENCE)
        return run

    def _run(self, search: CellSearch) -> Run:
        info = self.loop.run(search)
        return Run(search.finish(search.point), info, search.start(), search.problem)

    def _joined(self, multiplier: Array, floor: Floor, known: list[Tight]) -> list[Tight] | None:
        """The places, with those that share variables made one: together they are tight in further directions."""
        n = len(self.task)
        uses = sum((np.bincount(place.variables, minlength=n) for place in known), np.zeros(n))
        if uses.max() < 2:
            return None
        apart = [place for place in known if uses[place.variables].max() == 1]
        members = (uses > 0) | (self.task.locked[:, uses > 0].sum(axis=1) > 1)  # with any that locks tie to them
        for place in apart:
            members[place.variables] = False
        room = joint_room(self.task, multiplier[:n, :n], np.flatnonzero(members))
        if room is None or room.above(floor.matrix(n)) <= MOST_UNUSED:
            return None
        return [*apart, tight_in(room, floor)]

    def _tight_place(self, multiplier: Array, floor: Floor, known: list[Tight]) -> Tight | None:
        """Where else the rules leave little room. Raises `NoRoom` if they leave none, and `Conflict` if less."""
        n = len(self.task)
        multiplier = multiplier[:n, :n].copy()
        places = [place.variables for place in known]
        if floor.basis is not None:  # the variables that its null vectors tie together
            places.append(np.flatnonzero(np.square(floor.basis).sum(axis=1) < 1 - LEAST_PART))
        for variables in places:
            multiplier[np.ix_(variables, variables)] = 0
        room = None if self.task.limits is None else tight_room(self.task, multiplier)
        if room is None:
            return None
        if -MOST_OVERDRAWN <= room.cap - self.task.least <= MOST_UNUSED and self.would_shrink(room.U):
            raise NoRoom(room.U)
        above_floor = room.above(floor.matrix(n))
        if above_floor < -MOST_OVERDRAWN:
            raise Conflict(room.blame)
        return tight_in(room, floor) if above_floor > MOST_UNUSED else None


def _multiplier(run: Run) -> Array:
    assert isinstance(run.warm_start, CellStart)
    return run.warm_start.cone


def _cell_start(start: Start | None) -> CellStart | None:
    return start if isinstance(start, CellStart) else None
