"""A batch's units of work, and their names."""

import os
import re
from dataclasses import dataclass, replace
from typing import Any

from ...errors import InputError
from ..paths import identity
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
    distinct = {(identity(path), os.path.abspath(path).casefold()): path for path in paths}.values()
    names = _below_shared_folder([os.path.abspath(path) for path in distinct])
    return [Unit(path, STDIN if path == "-" else name) for path, name in zip(distinct, names)]


def _below_shared_folder(places: list[str]) -> list[str]:
    try:
        shared = os.path.commonpath([os.path.dirname(place) for place in places])
    except ValueError:  # on Windows, drives share no folder, so C:\data\m.csv becomes C/data/m.csv
        return [re.sub(r"[:?\\/]+", "/", place).lstrip("/") for place in places]
    return [os.path.relpath(place, shared).replace(os.sep, "/") for place in places]


def units_of(paths: list[str], request: Request) -> list[Unit]:
    units = file_units(paths)
    if len(units) > 1:
        return units
    return [replace(units[0], case=case) for case in request.cases(source_of(units[0].path))]
