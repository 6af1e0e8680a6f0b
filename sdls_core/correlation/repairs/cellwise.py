"""Bounds and cell weights, which do not fit the smooth dual."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...arrays import Array
from ...errors import ConvergenceError
from ...solver import Loop, Pars, Status
from .nearest import Nearest, Run
from .numerics.lagrangian import Lagrangian
from .numerics.splitting import Splitting
from .numerics.task import Conflict, Floor, Task

SPLIT_FROM = 30  # below this order Newton steps cost next to nothing
SUSPECTS = 12  # few enough variables to solve for in a moment


class Cellwise(Nearest):
    @staticmethod
    def applies(task: Task) -> bool:
        return True

    def run(self, floor: Floor, pars: Pars, most_iterations: int | None) -> Run:
        """Splitting is cheap but may stall. The augmented Lagrangian then carries on from where it stood."""
        splitting = partial(Splitting, most_iterations=most_iterations or pars.maxit)
        methods = (splitting, Lagrangian) if len(self.task) >= SPLIT_FROM else (Lagrangian,)
        search, self.warm_start = self.warm_start, None
        for method in methods:
            search = method(self.task, floor, pars.eps, search)
            info = self.loop.run(search, most=most_iterations)
            if info.status is not Status.STALLED:
                break
            self._rule_out_conflict(search.point.projection.cone.diagonal(), floor)
        return Run(search.finish(search.point), info, search)

    def _rule_out_conflict(self, blame: Array, floor: Floor) -> None:
        """Slow progress often means a conflict, which shows much sooner among the few most strained variables."""
        if self.task.limits is None or len(self.task) < SPLIT_FROM:
            return
        suspects = self.task.among(np.argsort(-blame)[:SUSPECTS])
        silent = Loop(replace(self.loop.pars, fid=0))
        try:
            with suppress(ConvergenceError):
                self.choose(suspects, silent).at(floor.clearance, floor.margin)
        except Conflict:
            raise Conflict(blame) from None
