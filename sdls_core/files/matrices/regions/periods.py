"""Several tables of observations, one below another, such as monthly and then annual returns.

A header that only comes again at the top of each page does not cut a table.
"""

import itertools
import re

from ...grids.rows import Row
from ..headers import is_prose
from ..vocabulary import names_a_statistic, names_a_total

FEWEST_ROWS = 3  # of a table


def observation_tables(rows: list[Row]) -> list[list[Row]]:
    usual_gap = min((below.line - above.line for above, below in itertools.pairwise(rows)), default=1)
    runs: list[tuple[list[Row], list[Row]]] = []  # the text above each unbroken run of numbers, and that run
    text: list[Row] = []
    for at, row in enumerate(rows):
        if is_prose(row) and not (runs and not text and _is_empty_observation(row)):
            text.append(row)
            continue
        if not runs or text or row.line - rows[at - 1].line > usual_gap:
            runs.append((text, []))
            text = []
        runs[-1][1].append(row)

    tables: list[list[Row]] = []
    header, earlier = None, list[Row]()
    for above, run in runs:
        own = next((row for row in reversed(above) if len(row.words) > 1 and len(row) >= len(run[0]) - 1), None)
        if not tables or (min(len(earlier), len(run)) >= FEWEST_ROWS and _is_another(earlier, header, above, own, run)):
            borrowed: list[Row] = [header] if tables and header and not own and len(run[0]) == len(earlier[0]) else []
            tables.append([*above, *borrowed, *run])
            header, earlier = own or header, list(run)
        else:
            tables[-1] += [*above, *run]
            header, earlier = header or own, earlier + run
    return [*tables[:-1], tables[-1] + text] if tables else [rows]


def _is_empty_observation(row: Row) -> bool:
    """A date with no values."""
    return len(row.words) <= 1 and row[row.start][:1].isdigit()


def _is_another(earlier: list[Row], header: Row | None, above: list[Row], own: Row | None, run: list[Row]) -> bool:
    if all(any(names_a_total(word) or names_a_statistic(word) for word in row.words.values()) for row in run):
        return False
    if own and header and own.cells[1:] != header.cells[1:]:
        return True
    before, now = ([row[row.start] for row in each] for each in (earlier, run))
    if not all(map(_is_key, (before, now))):
        return own is not None and len(above) > 1  # a title, and the header again
    starts_again = own is not None and not set(before).isdisjoint(now)
    return starts_again or set(map(_shape, before)).isdisjoint(map(_shape, now))


def _is_key(cells: list[str]) -> bool:
    """Whether these are dates or the like, and no measurements."""
    return len(set(cells)) == len(cells) and all(
        re.search(r"\d{4}|\d[-/]\d", cell) and not _is_fraction(cell) for cell in cells
    )


def _is_fraction(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+]?\d*[.,]\d+([eE][-+]?\d+)?%?", cell))


def _shape(date: str) -> tuple[int, int]:
    """The same for dates of one kind: how many parts they have, and how long the longest is."""
    parts = re.findall(r"\d+|[^\W\d]+", date)
    return len(parts), max(len(part) for part in parts if part.isdigit())
