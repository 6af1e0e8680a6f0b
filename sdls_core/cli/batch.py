"""What `calibrate` and `check` share when there are many matrices: units of work, and where they run."""

import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..parallel import in_parallel, with_progress
from ..words import quote
from .request import Case, Request, in_memory, source_of

CONNECT_SECONDS = 10
STDIN = "stdin"


@dataclass(frozen=True)
class Unit:
    """A whole file, or one of its cases if it is the only file, so that there is still work to share."""

    path: str
    file: str  # its path below the folder that all inputs share
    case: Case | None = None
    content: Any = None  # the file's, or why it cannot be read

    @property
    def name(self) -> str:
        return case_name(self.file, self.case or Case())

    def loaded(self) -> "Unit":
        if self.case is not None or self.content is not None:
            return self
        try:
            return replace(self, content=in_memory(source_of(self.path)))
        except InputError as error:
            return replace(self, content=error)

    def cases(self, request: Request) -> list[Case]:
        if self.case is not None:
            return [self.case]
        if isinstance(self.content, Exception):
            return [Case(error=self.content)]
        try:
            return request.cases(self.content)
        except InputError as error:
            return [Case(error=error)]


def case_name(file: str, case: Case) -> str:
    return ": ".join(filter(None, [file, case.table, case.scenario]))


def file_units(paths: list[str]) -> list[Unit]:
    """Such as q1/matrix.csv and q2/matrix.csv: files of one name stay apart."""
    by_place = {os.path.abspath(path): path for path in paths}
    try:
        shared = os.path.commonpath([os.path.dirname(place) for place in by_place])
    except ValueError:
        raise InputError("The files lie on several drives.", cure="Run one drive at a time.") from None
    return [
        Unit(path, STDIN if path == "-" else Path(os.path.relpath(place, shared)).as_posix())
        for place, path in by_place.items()
    ]


def units_of(paths: list[str], request: Request) -> list[Unit]:
    units = file_units(paths)
    if len(units) > 1:
        return units
    return [replace(units[0], case=case) for case in request.cases(source_of(units[0].path))]


class _Loading(Sequence[Unit]):
    """Reads each file only when its turn comes. Workers then need no access to it."""

    def __init__(self, units: list[Unit]) -> None:
        self.units = units

    def __len__(self) -> int:
        return len(self.units)

    def __getitem__(self, at: Any) -> Any:
        return self.units[at].loaded()


def finished_units(work: Callable[[Unit], Any], units: list[Unit], scheduler: str | None) -> Iterator[tuple[int, Any]]:
    with _terminate_as_interrupt(), _executor(scheduler) as executor:
        finished = in_parallel(work, _Loading(units), executor)
        with closing(finished):  # so that the workers end at once if the loop is left
            yield from with_progress(finished, len(units), None)


@contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """A batch is often ended by `kill` or a job scheduler, and must tidy up then too."""
    previous = None
    with suppress(ValueError):  # only the main thread may
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        if previous is not None:
            signal.signal(signal.SIGTERM, previous)


@contextmanager
def _executor(scheduler: str | None) -> Iterator[Any]:
    if scheduler is None:
        yield None
        return
    try:
        from dask.distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask.", cure='Install it with: pip install "sdls[dask]"') from None
    try:
        client = Client(scheduler, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError):
        text = f"No Dask scheduler answers at {quote(scheduler)}."
        raise InputError(text, cure="Check that it runs, and give its address, such as tcp://host:8786.") from None
    with client:
        if not client.nthreads():
            raise InputError("The Dask cluster has no workers.", cure="Start some, and run this again.")
        yield client
