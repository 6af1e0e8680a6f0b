"""`read_rules`: named rules, their groups and their scenarios."""

import math
from dataclasses import dataclass, field
from typing import Any

from ...correlation import VERBS, Rule, as_groups, check_rule, label_key, scenario_rules
from ...errors import InputError, located
from ...messages import Kind, Message, option
from ...words import listing, quote
from ..access import opened
from ..grids.cells import is_missing, number
from ..grids.format import Grid
from ..grids.rows import Row
from ..setups import is_setup, read_setup
from .groups import LIKE_A_NAME, groups_in
from .table import ListTable, bare_table, headed_tables, meaning, sheets_of

COLUMNS = ("rule", "between", "and", "value")


@dataclass
class RuleBook:
    """All that a file says of rules."""

    rules: list[Rule] = field(default_factory=list)  # for every scenario
    groups: dict[Any, Any] = field(default_factory=dict)
    scenarios: dict[str, list[Rule]] = field(default_factory=dict)
    notes: list[Message] = field(default_factory=list)


def read_rules(source: Any, *, scenario: str | None = None) -> tuple[list[Rule], dict[Any, Any]]:
    """The `rules` and the `groups` for `calibrate`, from a text file, a workbook or a set-up.

    Rules stand under the header rule, between, and, value. Groups stand under variable, group.
    scenario: which, if a further column puts some rules in scenarios. The rules that are in none come first.
    """
    book = read_rule_book(source)
    if scenario is None and book.scenarios:
        text = f"The file holds the scenarios {listing(map(quote, book.scenarios))}."
        raise InputError(text, cure=("Choose one with ", option("scenario"), ', or "Base" for none.'))
    own = [] if scenario is None else scenario_rules(book.scenarios, scenario)
    return [*book.rules, *own], book.groups


def read_rule_book(source: Any, sheet: str | None = None) -> RuleBook:
    """`sheet` says where the rules are. Their groups may be on any."""
    with opened(source) as file:
        if is_setup(file):
            setup = read_setup(file)
            return RuleBook(setup.rules, setup.groups, setup.scenarios)
        sheets = sheets_of(file)
    book = RuleBook()
    chosen = {name: grid for name, grid in sheets.items() if sheet is None or label_key(sheet) == label_key(name)}
    tables = headed_tables(chosen, "rule", "between") or _tables_without_header(chosen)
    for table in tables:
        # Of several sheets, each is a scenario, but for the one that is called "Rules".
        is_scenario = len({each.sheet for each in tables}) > 1 and meaning(table.sheet) != "rule"
        _add_rules(table, book, table.sheet if is_scenario else "")
    book.groups = as_groups(groups_in(sheets, book.notes, insist=False))
    if not tables and not (book.groups and len(sheets) == 1):
        raise InputError("No rules were found.", cure=f"Head their columns {listing(map(quote, COLUMNS))}.")
    return book


def read_groups(source: Any, notes: list[Message], sheet: str | None = None) -> dict[Any, Any]:
    with opened(source) as file:
        if is_setup(file):
            return read_setup(file).groups
        return as_groups(groups_in(sheets_of(file, sheet), notes, insist=True))


def _tables_without_header(sheets: dict[str, Grid]) -> list[ListTable]:
    return [
        bare_table(name, grid, *COLUMNS)
        for name, grid in sheets.items()
        if grid.rows and label_key(grid.rows[0][grid.rows[0].start]) in VERBS and not _is_matrix(grid)
    ]


def _is_matrix(grid: Grid) -> bool:
    """Variables may be called "Min" or "Weight" too, but then their rows hold more numbers than a rule has."""
    return any(row.numbers > len(COLUMNS) - 1 for row in grid.rows)


def _add_rules(table: ListTable, book: RuleBook, scenario: str) -> None:
    book.notes += table.notes
    _require_known_columns(table)
    for row in table.rows:
        with located(table.where(row)):
            verb, between, other, value = (table.text(row, table.column(title)) for title in COLUMNS)
            if _is_remark(table, row):
                book.notes.append(Message(Kind.LEFT_OUT, f"{table.where(row)}Skipped {quote(row[row.start])}."))
                continue
            _require_no_spill(table, row)
            other = "" if is_missing(other) and label_key(other) not in LIKE_A_NAME else other
            rule = check_rule(Rule(verb, between, other, _value(value, row)))
        name = table.text(row, table.column("scenario")) or scenario
        name = next((known for known in book.scenarios if label_key(known) == label_key(name)), name)
        (book.scenarios.setdefault(name, []) if name else book.rules).append(rule)


def _require_known_columns(table: ListTable) -> None:
    """A column of comments does no harm. But a misspelt "and" would change what every rule means."""
    unknown = [quote(title) for title in table.titles.values() if meaning(title) not in (*COLUMNS, "scenario")]
    if unknown and table.column("and") is None:
        raise InputError(
            f'The rules have a column {listing(unknown)}, but none called "and".', cure="Rename or add it."
        )
    for title in COLUMNS:
        if len(table.columns(title)) > 1:
            raise InputError(f"The rules have two columns for {quote(title)}.", cure="Remove or rename one.")


def _is_remark(table: ListTable, row: Row) -> bool:
    """A lone cell of prose, such as a title or a source. One that starts like a rule is no remark."""
    cells = [row[at] for at in table.titles if row[at]]
    words = cells[0].replace(",", " ").replace(";", " ").split()
    return (
        len(cells) == 1
        and label_key(words[0] if words else "") not in VERBS
        and (len(words) > 1 or bool(meaning(cells[0])))
    )


def _require_no_spill(table: ListTable, row: Row) -> None:
    """As from 0,9 in a file whose cells are separated by commas."""
    value = table.column("value")
    if table.grid.dialect and value is not None and row[value + 1].isdigit() and row[value].lstrip("+-−").isdigit():
        text = f"The value {quote(row[value])} is followed by {quote(row[value + 1])}."
        raise InputError(text, cure="Write a decimal point, or put the number in quotes.")


def _value(text: str, row: Row) -> float | None:
    if is_missing(text):
        return None
    value = number(text, row.decimal)
    if math.isnan(value):
        raise InputError(f"The value {quote(text)} is not a number.", cure="Correct it.")
    return value
