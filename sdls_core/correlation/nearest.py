"""The nearest matrix that obeys a task's rules exactly: choose the route, and retry where the rules are tight."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ..arrays import Array
from ..errors import ConvergenceError
from ..solver.descent import Descent
from ..solver.info import Info, Status
from ..solver.loop import Loop
from .cellwise import CellSearch
from .dual import CellDual
from .face import face_basis, floor_for, thin_part
from .lagrangian import Lagrangian
from .spectrum import rounding_level
from .splitting import Splitting
from .task import Conflict, Floor, Task

CUSHION = 1e-8  # the default smallest eigenvalue: far above rounding, far below any meaningful digit
MARGIN = 9e-8  # how far above the floor a solve aims when rules are made exact afterwards
TOUCHING = 1e-9  # how far below zero an eigenvalue may lie when the rules leave no room at all
SPLIT_FROM = 30  # below this order Newton steps cost next to nothing
THIN_NOTE = (
    " A locked block is nearly singular and was treated as singular, so cells may lie up to about 0.003 from "
    "the very nearest matrix."
)


class Stopped(Exception):
    """The callback ended the solve. `X` is valid but not the nearest, or None if no valid matrix was reached."""

    def __init__(self, X: Array | None, info: Info) -> None:
        self.X, self.info = X, info


class Nearest:
    """Solves one task at any number of floors, each time starting from the last answer."""

    def __init__(self, task: Task, loop: Loop) -> None:
        self.task, self.loop = task, loop
        self.basis = face_basis(task)
        self.forced = self.basis is not None  # the rules allow nothing above `task.least`
        self.plain = task.limits is None and task.separable
        self.smooth = task.separable and not task.bounded
        # Solvers can crawl when a large problem has a nearly singular locked block. Keeping the block's thin
        # directions uncorrelated with the rest cures that, and moves a cell by about the root of their eigenvalue.
        # The smooth dual usually copes, so it gets a short try without.
        self.thin = thin_part(task) if len(task) > 60 and task.limits is not None and not self.forced else None
        self.use_thin = self.thin is not None and not self.smooth
        self.y: Array | None = None
        self.earlier: CellSearch | None = None

    def solve(self, cushion: float) -> Array:
        """The answer with eigenvalues `cushion` above the task's least, or as far as the rules allow."""
        margin = MARGIN if cushion else TOUCHING
        try:
            return self.at(cushion, margin)
        except Conflict:
            if self.use_thin:
                self.thin, self.use_thin = None, False
                return self.solve(cushion)
        except ConvergenceError as failure:
            if self.task.limits is None or self.loop.pars.maxit < 50 or self._has_room(cushion + margin):
                raise failure
        self.y, self.earlier, self.forced = None, None, True
        return self.at(-TOUCHING, TOUCHING / 2)

    def _has_room(self, cushion: float) -> bool:
        """Whether the rules alone are known to allow eigenvalues this far above the least."""
        try:
            Nearest(self.task.among(np.arange(len(self.task))), self.loop).at(cushion)
        except (Conflict, ConvergenceError):
            return False
        return True

    def _rule_out_conflict(self, blame: Array, cushion: float, margin: float) -> None:
        """Slow progress often means a conflict, which shows much sooner among the few most strained variables."""
        if self.task.limits is None or len(self.task) < SPLIT_FROM:
            return
        few = self.task.among(np.argsort(-blame)[:12])
        try:
            with suppress(ConvergenceError):
                Nearest(few, Loop(replace(self.loop.pars, fid=0))).at(cushion, margin)
        except Conflict:
            self.earlier = None
            raise Conflict(blame) from None

    def at(self, cushion: float, margin: float = MARGIN, eps: float = np.inf) -> Array:
        task, pars = self.task, replace(self.loop.pars, eps=min(eps, self.loop.pars.eps))
        if self.plain:
            level = min(task.least + cushion + (rounding_level(len(task)) if cushion else 0), 1)
            floor = Floor(level, level)
        else:
            floor = floor_for(task, self.basis, cushion, margin)
        if self.thin is not None and self.use_thin:
            floor = floor_for(task, face_basis(task, self.thin), cushion, margin)
            floor = replace(floor, aim=floor.aim + self.thin, need=floor.need + self.thin / 2)
        if self.smooth:
            dual = CellDual(task, floor, pars if self.plain else replace(pars, reg=0))
            descent = Descent(dual, pars, np.zeros_like(dual.b) if self.y is None else self.y)
            trial = self.thin is not None and not self.use_thin
            info = self.loop.run(descent, most=45 if trial else None)
            if trial and info.status in (Status.MAX_ITERATIONS, Status.STALLED):
                self.use_thin = True
                return self.at(cushion, margin, eps)
            self.y, X = descent.point.y, dual.finish(descent.point)
        else:
            for route in (Splitting, Lagrangian) if len(task) >= SPLIT_FROM else (Lagrangian,):
                self.earlier = search = route(task, floor, pars.eps, self.earlier)
                if (info := self.loop.run(search)).status is not Status.STALLED:
                    break
                self._rule_out_conflict(search.point.projection.cone.diagonal(), cushion, margin)
            X = search.finish(search.point)
        if info.status is Status.STOPPED:
            raise Stopped(X if self.plain or floor.cleared_by(X) else None, info)
        if info.certificate is not None:
            self.y = self.earlier = None
            raise Conflict(np.abs(info.certificate[: len(task)]))
        if info.status not in (Status.SOLVED, Status.REGULARIZED):
            self.y = self.earlier = None
            cure = "Raise maxit" if info.status is Status.MAX_ITERATIONS else "Rounding error is the limit: raise eps"
            raise ConvergenceError(
                f"The nearest matrix was not reached in {info.iterations} iterations (the residual is "
                f"{info.residual:.1e}). {cure}{'' if self.plain else ', or relax the tightest rules and weights'}.",
                info,
            )
        if self.use_thin:
            self.loop.info = replace(info, message=info.message + THIN_NOTE)
        return X
