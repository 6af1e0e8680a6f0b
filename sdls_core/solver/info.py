"""What a solve reports: during it an `Iteration`, after it an `Info`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from ..arrays import Array
from ..words import count, html_summary

if TYPE_CHECKING:
    import pandas as pd


class Status(StrEnum):
    SOLVED = "solved"
    REGULARIZED = "regularized"
    INFEASIBLE = "infeasible"
    MAX_ITERATIONS = "max_iterations"
    STALLED = "stalled"
    STOPPED = "stopped"


MESSAGES = {
    Status.SOLVED: "Solved: the residual {residual:.1e} is within the tolerance {tolerance:.1e}.",
    Status.REGULARIZED: "The problem with reg={reg:g} is solved, but the true residual {residual:.1e} is above the "
    "tolerance {tolerance:.1e}. Lower reg to come closer; if that changes nothing, the constraints cannot be met.",
    Status.INFEASIBLE: "No point of the cone satisfies Ax = b. The large entries of info.certificate mark the rows "
    "that conflict: relax one of them.",
    Status.MAX_ITERATIONS: "Not solved within maxit={maxit}: the residual is {residual:.1e} and the tolerance "
    "{tolerance:.1e}. Raise maxit{newton}, or set reg=1e-6 if the constraints may only touch the cone.",
    Status.STALLED: "Not solved: rounding error stopped progress at a residual of {residual:.1e}, with the tolerance "
    "at {tolerance:.1e}. Raise eps{newton}, or set reg=1e-6 if the constraints may only touch the cone.",
    Status.STOPPED: "Stopped on request at a residual of {residual:.1e}. Pass y as y0 to carry on from here.",
}


class Record(NamedTuple):
    """One row of the history."""

    k: int
    f: float
    residual: float
    tolerance: float
    y_norm: float
    evaluations: int
    time: float
    stage: str  # names the function that f is


class Iteration:
    """What a callback sees. `x`, `y` and `eigenvalues` are its own copies, made only if it asks for them."""

    def __init__(self, record: Record, search: Any) -> None:
        self.k, self.f, self.residual = record.k, record.f, record.residual
        self._record, self._search, self._point = record, search, search.point

    @cached_property
    def x(self) -> Array:
        return self._search.primal(self._point)

    @cached_property
    def y(self) -> Array:
        return self._search.outward(self._point.y)

    @cached_property
    def eigenvalues(self) -> list[Array]:
        """Before projection: one ascending array for each q, r or s block."""
        return self._point.projection.spectra()

    def __repr__(self) -> str:
        return f"Iteration(k={self.k}, f={self.f:.6g}, residual={self.residual:.2e})"


Callback = Callable[[Iteration], Any]


def history_frame(records: list[Record]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(records, columns=list(Record._fields))


@dataclass(frozen=True, eq=False)
class Info:
    """How a solve ended. `f`, `g`, `H` and `time` are the paper's; all is in the caller's units."""

    status: Status
    message: str
    f: float  # the dual value
    g: Array = field(repr=False)  # its gradient
    H: Any = field(repr=False)  # an estimate of its inverse Hessian; supports `H @ v`
    time: float  # CPU seconds
    residual: float
    iterations: int
    evaluations: int  # projections
    method: str
    certificate: Array | None = field(repr=False)
    _records: list[Record] = field(repr=False)

    @cached_property
    def history(self) -> "pd.DataFrame":
        """One row for the start and one for each iteration."""
        return history_frame(self._records)

    def _repr_html_(self) -> str:
        effort = f"{count(self.iterations, 'iteration')} and {count(self.evaluations, 'projection')}"
        return html_summary(self.message, [f"{self.method}: {effort} in {self.time:.3g} CPU seconds"])
