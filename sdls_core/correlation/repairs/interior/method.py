"""The interior-point method: first find a matrix well inside the rules, then follow the central path from it.

It takes 10 to 40 iterations however little room the rules leave. Each factorises a matrix with a row for every free
cell, so it suits small matrices.
"""

from dataclasses import replace

import numpy as np

from ....arrays import Array
from ....solver import Info, Loop, Status
from ..degeneracy.faces import Face
from ..degeneracy.floor import JUST_BELOW, Floor, Height, floor_for
from ..method import Method, Run, snapped
from ..proof import Multiplier, forces_singular
from ..route import Case
from ..task import Goal, RepairKind, Start, Task
from .margin import Centre, find_centre, inside_bounds, margin_at
from .measures import LeastChange, LeastLargest, LeastLinear, LeastSquares, LeastTotal, slab_thickness
from .unknowns import Unknowns

ROWS_A_VARIABLE = 5  # an iteration's decompositions cost as much as so many rows of the Newton matrix
ROOMY = 0.01  # a margin that needs no search for a larger one
LEAST_MARGIN = 1e-11  # a smaller one is taken for none
MOST_ALLOWANCE = 1e-8  # the rules hold exactly all the way, so little is needed
MOST_GAP = 1e-2  # an answer that is not proved to be within this share of the least cost has stalled


def interior_size(task: Task, face: Face | None = None) -> int:
    """An iteration costs about as much as factorising a matrix of this order."""
    n = len(task)
    equations = 0 if face is None else n * (n - face.basis.shape[1])
    return max((n * (n - 1) - int(np.count_nonzero(task.locked))) // 2, ROWS_A_VARIABLE * n, equations)


class InteriorPoint(Method):
    def __init__(self, task: Task, face: Face | None, loop: Loop) -> None:
        super().__init__(task, face, loop)
        self.centre: Centre | None = None

    def solve(self, height: Height, eps: float, start: Start | None) -> Run:
        height = Height(height.clearance, min(height.allowance, MOST_ALLOWANCE))
        centre = self.centre = self._centre(height)
        case = None if self.face is None else Case.FORCED
        if centre.info is not None and centre.info.status is Status.STOPPED:
            return Run(None, centre.info)
        if centre.info is not None and centre.margin < LEAST_MARGIN:
            if self.face is None:
                case = Case.FORCED if forces_singular(self.task, centre.multiplier) else Case.TOUCHING
            if self.face is not None or centre.margin <= JUST_BELOW.aim:
                return Run(None, _unsolved(centre.info))
            height = JUST_BELOW

        floor = floor_for(self.task, self.face, height, centre.X - self.task.least * np.eye(len(self.task)))
        unknowns = Unknowns(self.task, self.face)
        return self._follow(unknowns, floor, unknowns.of(centre.X), eps)._replace(case=case)

    def _centre(self, height: Height) -> Centre:
        """The mildest matrix, if that leaves room enough. Otherwise it is searched for, once."""
        if self.centre is not None and self.centre.info is not None:
            return self.centre
        if self.face is None:
            unknowns = Unknowns(self.task, None)
            v = inside_bounds(unknowns, np.eye(len(self.task)))
            margin = margin_at(unknowns, v)
            if margin > ROOMY + 2 * height.aim or self.task.limits is None:
                return Centre(unknowns.matrix(v), margin)
        return find_centre(self.task, self.face, self.loop)

    def _follow(self, unknowns: Unknowns, floor: Floor, v: Array, eps: float) -> Run:
        task = unknowns.task
        if task.goal.slopes is not None:
            return self._run(LeastLinear(task, unknowns, floor, v, eps), exact=[*task.box])
        if task.goal.kind is RepairKind.TOTAL:
            return self._run(LeastTotal(task, unknowns, floor, v, eps), exact=[*task.box, task.C])
        if task.goal.kind is RepairKind.SQUARES or not unknowns.of(task.cell_weights()).any():
            return self._run(LeastSquares(task, unknowns, floor, v, eps), exact=[*task.box, task.C])
        level = LeastLargest(task, unknowns, floor, v, eps)
        first = self._run(level, exact=[])
        if first.X is None or first.info.status in (Status.STOPPED, Status.MAX_ITERATIONS):
            return first
        slab, v = _slab(level, v)
        nearest = self._run(LeastSquares(slab, unknowns, floor, v, eps), exact=[*task.box, task.C])
        return nearest._replace(multiplier=first.multiplier)

    def _run(self, search: LeastChange, exact: list[Array]) -> Run:
        """The path only approaches a bound. Cells that have all but reached an `exact` value are put there."""
        info, unknowns, floor = self.loop.run(search), search.unknowns, search.floor
        X = snapped(
            self.task.impose(unknowns.matrix(unknowns.onto_face(search.point.y))), exact, self.task, floor, search.eps
        )
        if not floor.cleared_by(X):
            return Run(None, _unsolved(info))
        if info.status is Status.SOLVED and search.proved_gap() > MOST_GAP:
            info = _unsolved(info)
        return Run(X, info, Multiplier(search.multiplier, floor.exposing))


def _slab(search: LeastLargest, centre: Array) -> tuple[Task, Array]:
    """The task of being near in squares within a little more than the least level, and a start well inside it."""
    task, v = search.task, search.point.y
    thickness = slab_thickness(v[-1])
    is_limited = search.unknowns.change(search.counts) > 0
    reach = np.where(is_limited, v[-1] + thickness, np.inf)
    limits = np.maximum(task.box[0], task.C - reach), np.minimum(task.box[1], task.C + reach)
    share = thickness / 2 / np.abs(centre - v).max(where=search.counts, initial=thickness)
    return replace(task, limits=limits, goal=Goal()), v + share * (centre - v)


def _unsolved(info: Info) -> Info:
    return replace(info, status=Status.STALLED) if info.status is Status.SOLVED else info
