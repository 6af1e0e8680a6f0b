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
from ..task import RepairKind, Start, Task
from .margin import Centre, find_centre, inside_bounds, margin_at
from .measures import LeastChange, LeastLargest, LeastSquares, LeastTotal
from .terms import Rows
from .unknowns import Unknowns

ROWS_A_VARIABLE = 5  # an iteration's decompositions cost as much as so many rows of the Newton matrix
ROOMY = 0.01  # a margin that needs no search for a larger one
LEAST_MARGIN = 1e-11  # a smaller one is taken for none
MOST_ALLOWANCE = 1e-8  # the rules hold exactly all the way, so little is needed
# The largest change may exceed the least by this share, within these limits. That leaves room to be near in squares.
SLAB_SHARE, THINNEST_SLAB, THICKEST_SLAB = 5e-5, 1e-7, 2e-5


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
        if centre.info is not None and centre.info.status is Status.STOPPED:
            return Run(None, centre.info)
        is_forced = self.face is not None
        if centre.margin < LEAST_MARGIN and centre.info is not None:
            height, is_forced = JUST_BELOW, forces_singular(self.task, centre.multiplier)
            if not (is_forced and centre.margin > height.aim):
                return Run(None, _unsolved(centre.info))

        floor = floor_for(self.task, self.face, height, centre.X - self.task.least * np.eye(len(self.task)))
        unknowns = Unknowns(self.task, self.face)
        return self._follow(unknowns, floor, unknowns.of(centre.X), eps)._replace(is_forced=is_forced)

    def _centre(self, height: Height) -> Centre:
        """The first of three that leaves room: the mildest matrix, a search on the face, and one in the whole cone."""
        if self.centre is not None and self.centre.info is not None:
            return self.centre
        if self.face is None:
            unknowns = Unknowns(self.task, None)
            v = inside_bounds(unknowns, np.eye(len(self.task)))
            margin = margin_at(unknowns, v)
            if margin > ROOMY + 2 * height.aim or self.task.limits is None:
                return Centre(unknowns.matrix(v), margin)
        else:
            centre = find_centre(self.task, self.face, self.loop)
            if centre.margin >= LEAST_MARGIN or self.loop.info.status is Status.STOPPED:
                return centre
            self.face = None
        return find_centre(self.task, None, self.loop)

    def _follow(self, unknowns: Unknowns, floor: Floor, v: Array, eps: float) -> Run:
        task, aim, low, high = self.task, floor.matrix(len(self.task)), unknowns.low, unknowns.high
        proof = None
        if task.goal.kind is RepairKind.WORST and unknowns.of(task.cell_weights()).any():
            level = LeastLargest(unknowns, aim, Rows.between(low, high), v, THINNEST_SLAB / np.sqrt(len(task)))
            proof = self._run(level, floor, [])
            if proof.X is None or proof.info.status in (Status.STOPPED, Status.MAX_ITERATIONS):
                return proof
            v, low, high = _slab(level, v)

        measure = LeastTotal if task.goal.kind is RepairKind.TOTAL else LeastSquares
        search = measure(unknowns, aim, Rows.between(low, high), v, eps)
        exact = list(task.box)
        if measure is LeastTotal:  # cells that need not move must come so close that the floor can spare the rest
            search.wanted, exact = floor.allowance / 2, [*exact, task.C]
        run = self._run(search, floor, exact)
        return run if proof is None else run._replace(multiplier=proof.multiplier)

    def _run(self, search: LeastChange, floor: Floor, exact: list[Array]) -> Run:
        """The path only approaches a bound. Cells that have all but reached an `exact` value are put there."""
        info = self.loop.run(search)
        X = self.task.impose(search.unknowns.matrix(search.unknowns.onto_face(search.point.y)))
        X = snapped(X, exact, self.task, floor)
        return Run(X if floor.cleared_by(X) else None, info, Multiplier(search.multiplier(), floor.exposing))


def _slab(search: LeastLargest, centre: Array) -> tuple[Array, Array, Array]:
    """Bounds that keep every change within a little more than the least level, and a start well inside them."""
    v, target, counts = search.point.y, search.target[:-1], search.counts[:-1]
    thickness = float(np.clip(SLAB_SHARE * v[-1], THINNEST_SLAB, THICKEST_SLAB))
    reach = np.where(counts, v[-1] + thickness, np.inf)
    share = thickness / 2 / max(np.abs(centre - v)[:-1].max(where=counts, initial=0), thickness)
    low, high = np.maximum(search.unknowns.low, target - reach), np.minimum(search.unknowns.high, target + reach)
    return v + share * (centre - v), low, high


def _unsolved(info: Info) -> Info:
    return replace(info, status=Status.STALLED) if info.status is Status.SOLVED else info
