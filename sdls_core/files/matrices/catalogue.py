"""Which attempts gave a file's tables, and what each is called."""

import itertools
from collections import Counter
from collections.abc import Iterator

from ...errors import InputError
from ...messages import Kind, Message
from ...words import count, listing, quote, shorten
from ..grids.format import Document, ReadOptions
from .pipeline import Attempt, Purpose, attempts_on
from .state import NoNumbers, lines_in_brief

MOST_SHEETS_NAMED = 12


def tables_in(document: Document, options: ReadOptions, purpose: Purpose) -> list[Attempt]:
    """The matrices in file order, with those that cannot be used. If there is none, raises the most telling error."""
    attempts = []
    for sheet in _chosen_sheets(list(document.sheets), options.sheet):
        on_sheet = attempts_on(sheet, document.sheets[sheet], options, purpose)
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
