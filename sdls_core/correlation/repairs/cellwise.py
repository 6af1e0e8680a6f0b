"""Bounds and cell weights, which do not fit the smooth dual."""

import numpy as np

from ...arrays import Array
from ...solver import Pars, Status
from .nearest import Nearest, NoRoom, Run
from .numerics.cell_problem import CellProblem, Tight, tight_in, tight_in_blocks
from .numerics.cell_step import CellStep, Squares
from .numerics.cells import CellSearch
from .numerics.lagrangian import Lagrangian
from .numerics.room import tight_room
from .numerics.splitting import Splitting
from .numerics.task import CellStart, Conflict, Floor, Task
from .route import TOUCHING

SPLIT_FROM = 30  # below this order Newton steps cost next to nothing
MOST_TIGHT_PLACES = 12  # that are looked for one after another
# Iterations of splitting without progress: before tight places are looked for, and before Newton takes over. It costs
# a hundred times as much for each, and crawls where rules are tight.
LITTLE_PATIENCE, PATIENCE, MOST_PATIENCE = 8, 50, 200
# Room that is taken for none. Leaving it unused moves cells by about its root, and overdrawing it lowers eigenvalues.
MOST_UNUSED, MOST_OVERDRAWN = 1e-11, TOUCHING / 10


class Cellwise(Nearest):
    step: type[CellStep] = Squares

    @staticmethod
    def applies(task: Task) -> bool:
        return True

    def run(self, floor: Floor, pars: Pars) -> Run:
        """Splitting is cheap. Where it stalls because rules are tight, those are found and given help.

        If there are none it goes on for longer, and at last the augmented Lagrangian carries on from where it stood.
        """
        start = self.warm_start if isinstance(self.warm_start, CellStart) else None
        has_newton = self.step is Squares
        if len(self.task) >= SPLIT_FROM or not has_newton:
            tight, patience = list(tight_in_blocks(self.task, floor)), LITTLE_PATIENCE
            while True:
                run = self._run(Splitting(CellProblem(self.task, floor, tight), self.step, pars.eps, start, patience))
                if run.info.status is not Status.STALLED:
                    return run
                assert isinstance(run.warm_start, CellStart)
                start = run.warm_start
                if len(tight) < MOST_TIGHT_PLACES and (place := self._tight_place(start.cone, floor, tight)):
                    tight.append(place)
                elif patience == LITTLE_PATIENCE:
                    patience = PATIENCE if has_newton and not tight else MOST_PATIENCE
                elif has_newton:
                    break
                else:
                    return run
        return self._run(Lagrangian(CellProblem(self.task, floor), pars.eps, start))

    def _run(self, search: CellSearch) -> Run:
        info = self.loop.run(search)
        return Run(search.finish(search.point), info, search.start())

    def _tight_place(self, multiplier: Array, floor: Floor, known: list[Tight]) -> Tight | None:
        """Where else the rules leave little room. Raises `NoRoom` if they leave none, and `Conflict` if less."""
        n = len(self.task)
        multiplier = multiplier[:n, :n].copy()
        for place in known:
            multiplier[np.ix_(place.variables, place.variables)] = 0
        room = None if self.task.limits is None else tight_room(self.task, multiplier)
        if room is None:
            return None
        if -MOST_OVERDRAWN <= room.cap - self.task.least <= MOST_UNUSED and self.would_shrink(room.U):
            raise NoRoom(room.U)
        above_floor = room.above(floor.matrix(n))
        if above_floor < -MOST_OVERDRAWN:
            raise Conflict(room.blame)
        return tight_in(room, floor) if above_floor > MOST_UNUSED else None
