"""The one iteration loop. It reports iteration zero, and decides in one place how a solve ends."""

import sys
import time
from abc import ABC, abstractmethod
from typing import Any

from scipy import sparse

from ..arrays import Array, norm
from ..errors import InputError
from .info import MESSAGES, Callback, Info, Iteration, Record, Status
from .pars import Pars
from .point import Point

PATIENCE = 30  # iterations without a gain in either the error or the value before a solve has stalled


class Search(ABC):
    """Anything that the loop can run."""

    point: Point
    tolerance: float
    name: str
    stage = "dual value"
    remark = ""
    certificate: Array | None = None

    @abstractmethod
    def advance(self) -> bool:
        """Move `point` on by one iteration; False if that is not possible."""

    @abstractmethod
    def verdict(self) -> Status | None:
        """Solved, regularized, infeasible, or not yet known."""

    @abstractmethod
    def primal(self, point: Point) -> Array: ...

    @abstractmethod
    def evaluations(self) -> int: ...

    def error(self, point: Point) -> float:
        return point.residual

    def shown_value(self, point: Point) -> float:
        """What is reported as f; `stage` names it."""
        return point.value

    def outward(self, y: Array) -> Array:
        return y.flatten()

    def inverse_hessian(self) -> Any:
        return sparse.eye_array(self.point.gradient.size)


class Loop:
    """Runs one search, or several in a row that share a callback, a count and a history."""

    info: Info  # of the latest search

    def __init__(self, pars: Pars, callback: Callback | None = None) -> None:
        if callback is not None and not callable(callback):
            raise InputError(f"callback is a {type(callback).__name__}. Give a function of one argument.")
        self.pars, self.callback = pars, callback
        self.records: list[Record] = []
        self.started = time.process_time()
        self.spent = 0  # evaluations by earlier searches

    def run(self, search: Search, keep_best: bool = True, most: int | None = None) -> Info:
        """Iterate to the end. If that is not a solution, `search.point` is left at the best point seen."""
        best, lowest, idle, steps = search.point, search.point.value, 0, 0
        while True:
            stop = self._report(search)
            status = Status.STOPPED if stop else search.verdict()
            if status is None and steps >= min(self.pars.maxit, most or self.pars.maxit):
                status = Status.MAX_ITERATIONS
            if status is None and (idle >= PATIENCE or not search.advance()):
                status = Status.STALLED
            if status is not None:
                break
            steps, idle, point = steps + 1, idle + 1, search.point
            if search.error(point) < search.error(best):
                best, idle = point, 0
            if abs(point.value - lowest) > point.noise:
                lowest, idle = point.value, 0
        if keep_best and status in (Status.MAX_ITERATIONS, Status.STALLED):
            search.point = best
        self.spent += search.evaluations()
        self.info = self._conclude(search, status)
        return self.info

    def _report(self, search: Search) -> bool:
        point, k = search.point, len(self.records)
        cost = self.spent + search.evaluations(), time.process_time() - self.started
        record = Record(
            k, search.shown_value(point), point.residual, search.tolerance, norm(point.y), *cost, search.stage
        )
        self.records.append(record)
        if k == 0:
            self._print(f"{'k':>5} {search.stage:>20} {'residual':>10} {'|y|':>10}")
        self._print(f"{k:5d} {record.f:20.12e} {record.residual:10.2e} {record.y_norm:10.2e}")
        return self.callback is not None and bool(self.callback(Iteration(record, search)))

    def _conclude(self, search: Search, status: Status) -> Info:
        point = search.point
        newton = "" if "newton" in search.name else ', try method="newton"'
        facts = vars(self.pars) | {"residual": point.residual, "tolerance": search.tolerance, "newton": newton}
        message = MESSAGES[status].format(**facts) + search.remark
        self._print(message)
        return Info(
            status=status,
            message=message,
            f=search.shown_value(point),
            g=search.outward(point.gradient),
            H=search.inverse_hessian(),
            time=time.process_time() - self.started,
            residual=point.residual,
            iterations=len(self.records) - 1,
            evaluations=self.spent,
            method=search.name,
            certificate=search.certificate,
            _records=self.records,
        )

    def _print(self, line: str) -> None:
        if self.pars.fid:
            print(line, file=sys.stdout if self.pars.fid == 1 else sys.stderr)
