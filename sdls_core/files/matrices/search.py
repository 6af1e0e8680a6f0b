"""Try every region of every sheet as a matrix, and give each that is one a name."""

import itertools
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ...errors import InputError
from ...messages import Kind, Message
from ...words import count, listing, quote, shorten
from ..grids.dialect import Dialect
from ..grids.format import Document, Grid, ReadOptions
from ..grids.rows import Row
from . import interpret
from .evidence import looks_like_matrix
from .exports import without_statistics
from .reading import FlawedMatrix, Found, NoNumbers, Reading, lines_in_brief
from .regions import Region, regions, side_by_side

MOST_SHEETS_NAMED = 12
MOST_REGIONS = 100_000


@dataclass(frozen=True)
class Purpose:
    """What is being looked for. The default is matrices of correlations or covariances."""

    from_rows: Callable[[list[Row], Reading], Found] = interpret.from_rows
    from_array: Callable[[Any, Reading], Found] = interpret.from_array
    finish: Callable[[Found, Reading], Any] = interpret.as_frame
    correlations: bool = True  # other tables are not held to the rule of evidence, and a sheet holds only one


@dataclass
class Attempt:
    """A region that was tried: it gave a frame or an error."""

    sheet: str
    reading: Reading
    region: Region | None = None
    found: Found | None = None
    frame: Any = None
    error: InputError | None = None
    name: str = ""
    aliases: list[str] = field(default_factory=list)  # other names that pick it

    @property
    def is_table(self) -> bool:
        """Whether it is a matrix, though perhaps one that cannot be used."""
        return self.error is None or isinstance(self.error, FlawedMatrix)

    @property
    def is_convincing(self) -> bool:
        """A lone number, or a bare square that does not mirror itself, will do only if nothing better does."""
        if self.found is None or not self.reading.holds_correlations:
            return self.is_table and (self.found is None or len(self.found.values) > 1)
        return len(self.found.values) > 1 and (self.found.labels is not None or looks_like_matrix(self.found.values))


def tables_in(document: Document, options: ReadOptions, purpose: Purpose) -> list[Attempt]:
    """The matrices in file order, with those that cannot be used. If there is none, raises the most telling error."""
    attempts = []
    for sheet in _chosen_sheets(list(document.sheets), options.sheet):
        on_sheet = _attempts(sheet, document.sheets[sheet], options, purpose)
        for attempt in on_sheet:
            if attempt.error and sheet:
                attempt.error.locate(f"In {document.noun} {quote(sheet)}: ")
        attempts += on_sheet
    tables = [each for each in attempts if each.is_convincing]
    tables = tables or [each for each in attempts if each.is_table and each.found and len(each.found.values) > 1]
    if not tables:
        errors = [each.error for each in attempts if each.error and not isinstance(each.error, NoNumbers)]
        tables = [] if errors else [each for each in attempts if each.is_table][:1]
    if not tables:
        raise _most_telling(attempts, document.noun)
    _name(tables)
    _note_the_rest(tables, attempts, document)
    return tables


def _chosen_sheets(names: list[str], sheet: str | int | None) -> list[str]:
    if sheet is None or names == [""]:
        return names
    if sheet in names:
        return [str(sheet)]
    if isinstance(sheet, int) and 0 <= sheet < len(names):
        return [names[sheet]]
    choices = listing(map(quote, names), MOST_SHEETS_NAMED)
    raise InputError(f"The file has no {quote(sheet)}.", cure=f"Choose one of {choices}.")


def _attempts(sheet: str, load: Callable[[], Grid], options: ReadOptions, purpose: Purpose) -> list[Attempt]:
    try:
        grid = load()
    except InputError as error:
        return [Attempt(sheet, Reading(options), error=error)]

    def attempt(read: Callable[[Any, Reading], Found], source: Any, region: Region | None = None) -> Attempt:
        dialect = replace(grid.dialect) if grid.dialect else Dialect()
        reading = Reading(options, dialect, grid.flaws, list(grid.notes), [], purpose.correlations, bool(grid.dialect))
        tried = Attempt(sheet, reading, region)
        try:
            found = read(source, reading)
            tried.found, tried.frame = found, purpose.finish(found, reading)
        except InputError as error:
            tried.found, tried.error = None, _blamed_on_flaw(error, region, grid)
        return tried

    if grid.array is not None:
        return [attempt(purpose.from_array, array) for array in _layers(grid.array, purpose)]
    if options.layout != "observations":
        grid.rows = without_statistics(grid.rows, Reading(options, notes=grid.notes))
    parts = _regions(grid, options, purpose)
    attempts = [attempt(purpose.from_rows, part.rows, part) for part in parts]
    if len(parts) == 1 or any(each.is_convincing for each in attempts):
        return attempts
    whole = attempt(purpose.from_rows, grid.rows, Region(grid.rows))  # the cuts may have been wrong
    return attempts if not whole.is_table and any(each.is_table for each in attempts) else [whole]


def _regions(grid: Grid, options: ReadOptions, purpose: Purpose) -> list[Region]:
    is_printed = grid.dialect is not None and grid.dialect.delimiter == " "
    if not grid.rows or not purpose.correlations:
        return [Region(grid.rows)]
    if options.layout == "observations":
        return [Region(panel) for panel in ([grid.rows] if is_printed else side_by_side(grid.rows))]
    found = regions(grid.rows, is_printed)
    return sorted(found, key=lambda region: region.position) if len(found) <= MOST_REGIONS else [Region(grid.rows)]


def _layers(array: Any, purpose: Purpose) -> list[Any]:
    """A stack of matrices, along the first axis as in NumPy or along the last as in Matlab."""
    if purpose.correlations and array.ndim == 3 and array.size:
        if array.shape[1] == array.shape[2] and (array.shape[0] != array.shape[1] or looks_like_matrix(array[0].real)):
            return list(array)
        if array.shape[0] == array.shape[1]:
            return list(np.moveaxis(array, 2, 0))
    return [array]


def _blamed_on_flaw(error: InputError, region: Region | None, grid: Grid) -> InputError:
    """Where cells could not be used, that is the likely reason why no matrix was found."""
    if region is None or not grid.flaws or isinstance(error, FlawedMatrix):
        return error
    flawed = [[grid.flaws[word] for word in row.words.values() if word in grid.flaws] for row in region.rows]
    flawed = [flaws for flaws in flawed if flaws]
    if not flawed:
        return error
    is_block = sum(len(flaws) > 1 for flaws in flawed) > 1  # a few scattered ones are a cover sheet's
    return (FlawedMatrix if is_block else InputError)(flawed[0][0].text, cure=flawed[0][0].cure)


def _most_telling(attempts: list[Attempt], noun: str) -> InputError:
    errors = [each.error for each in attempts if each.error]
    if not errors:
        return NoNumbers(f"The file has no {noun} of numbers.", cure="Save the matrix in it.")
    return min(errors, key=lambda error: isinstance(error, NoNumbers))


def _names(table: Attempt, is_alone_on_sheet: bool) -> Iterator[str]:
    """What a table might be called, the best first."""
    titles = [shorten(title) for title in table.reading.titles if title]
    own = [table.region.key if table.region else "", *titles[-1:], " ".join(titles), table.reading.dialect.corner or ""]
    if is_alone_on_sheet:
        yield table.sheet
    yield from own
    yield from (f"{table.sheet}: {name}" for name in own if name and table.sheet)


def _name(tables: list[Attempt]) -> None:
    """Each gets the best of its names that no other table has, or else a number."""
    on_sheet = Counter(table.sheet for table in tables)
    for table in tables:
        table.aliases = list(dict.fromkeys(filter(None, _names(table, on_sheet[table.sheet] == 1))))
    uses = Counter(alias for table in tables for alias in table.aliases)
    numbers = {sheet: itertools.count(1) for sheet in on_sheet}
    for table in tables:
        numbered = f"{table.sheet or 'Table'} {next(numbers[table.sheet])}"
        while uses[numbered]:
            numbered += "′"
        table.name = next((alias for alias in table.aliases if uses[alias] == 1), numbered)
        uses[table.name] = 1


def _note_the_rest(tables: list[Attempt], attempts: list[Attempt], document: Document) -> None:
    kept = set(map(id, tables))
    left_out: dict[str, list[Message]] = {}
    for attempt in attempts:
        if id(attempt) not in kept and (region := attempt.region) and region.rows:
            where = f"{count(len(region.rows), 'line')} from column {region.position[1] + 1} on"
            text = f"Left out {where}, which hold no matrix: {lines_in_brief(region.rows)}."
            left_out.setdefault(attempt.sheet, []).append(Message(Kind.LEFT_OUT, text))
    for table in tables:
        notes = table.reading.notes
        notes += left_out.get(table.sheet, [])[:MOST_SHEETS_NAMED]
        if len(document.sheets) > 1:
            text = f"Read {document.noun} {quote(table.sheet)} of {listing(map(quote, document.sheets))}."
            notes.insert(0, Message(Kind.ASSUMED, text))
