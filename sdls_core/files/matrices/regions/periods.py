"""Several tables of observations, one below another, such as monthly and then annual returns.

A header that only comes again at the top of each page does not cut a table.
"""

import itertools
import re
from typing import NamedTuple

from ...grids.rows import Row
from ..headers import SAMPLE_CORNER, heads_observations, is_prose
from ..vocabulary import names_a_statistic, names_a_total

FEWEST_ROWS = 3  # of a table


class Run(NamedTuple):
    """Unbroken lines of numbers, with what stands above them."""

    above: list[Row]
    header: Row | None  # among those above
    rows: list[Row]


def observation_tables(rows: list[Row]) -> list[list[Row]]:
    runs, below = _runs(rows)
    tables: list[list[Row]] = []
    header, earlier = None, list[Row]()
    for above, own, run in runs:
        if not tables or (min(len(earlier), len(run)) >= FEWEST_ROWS and _is_another(earlier, header, above, own, run)):
            borrows = tables and not own and len(run[0]) == len(earlier[0])
            tables.append([*above, *filter(None, [header if borrows else None]), *run])
            header, earlier = own or header, list(run)
        else:  # a header of numbers that comes again would pass for an observation
            tables[-1] += [*(row for row in above if row is not own or not row.numbers), *run]
            header, earlier = header or own, earlier + run
    return [*tables[:-1], tables[-1] + below] if tables else [rows]


def _runs(rows: list[Row]) -> tuple[list[Run], list[Row]]:
    """Also the text below the last."""
    usual_gap = min((below.line - above.line for above, below in itertools.pairwise(rows)), default=1)
    runs: list[Run] = []
    text: list[Row] = []
    numeric_headers: set[str] = set()
    for at, row in enumerate(rows):
        is_after_break = not runs or bool(text) or row.line - rows[at - 1].line > usual_gap
        if is_prose(row) and (is_after_break or not _is_empty_observation(row)):
            text.append(row)
            continue
        headers = [
            above
            for above in text
            if len(above) >= len(row) - 1 and (len(above.words) > 1 or above.text in numeric_headers)
        ]
        may_head = is_after_break and not headers
        if row.text in numeric_headers or (
            may_head and heads_observations(row, _unbroken(rows[at + 1 : at + SAMPLE_CORNER]))
        ):
            numeric_headers.add(row.text)
            text.append(row)
            continue
        if is_after_break:
            runs.append(Run(text, headers[-1] if headers else None, []))
            text = []
        runs[-1].rows.append(row)
    return runs, text


def _unbroken(rows: list[Row]) -> list[Row]:
    """Up to the first line of text, or the first that is headed by another kind of cell."""
    kind = rows[0][rows[0].start][:1].isalpha() if rows else False
    return list(itertools.takewhile(lambda row: not is_prose(row) and row[row.start][:1].isalpha() == kind, rows))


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
