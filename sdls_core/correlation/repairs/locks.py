"""Locks are equations, so they fit the smooth dual. But many of them, or tight ones, make its Newton systems hard."""

from dataclasses import replace

from ...solver import Pars, Status
from .cellwise import Cellwise
from .nearest import Run
from .smooth import Smooth
from .task import CellStart, Floor, Task

MOST_FACTORISED_ORDER = 60  # up to here Newton's systems are factorised, so hard ones do no harm
MOST_LOCKS_A_VARIABLE = 2  # on average, counting both mirror cells; with more, splitting is the quicker
NEWTON_ITERATIONS = 15  # twice what it needs when the locks leave room


class WithLocks(Smooth, Cellwise):
    @staticmethod
    def applies(task: Task) -> bool:
        return task.separable and not task.bounded

    def run(self, floor: Floor, pars: Pars, most_iterations: int | None = None) -> Run:
        pars, n = replace(pars, reg=0), len(self.task)  # `reg` would soften the locks
        if n <= MOST_FACTORISED_ORDER:
            return Smooth.run(self, floor, pars)
        is_newton = pars.method == "newton"
        has_many_locks = self.task.locked.sum() > MOST_LOCKS_A_VARIABLE * n
        if not (is_newton and (has_many_locks or isinstance(self.warm_start, CellStart))):
            run = Smooth.run(self, floor, pars, NEWTON_ITERATIONS if is_newton else None)
            if run.info.status not in (Status.MAX_ITERATIONS, Status.STALLED) or pars.maxit <= NEWTON_ITERATIONS:
                return run
        return Cellwise.run(self, floor, pars)
