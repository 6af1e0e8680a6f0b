"""A batch's units of work, and their names."""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..request import Case, Request, in_memory, source_of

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
