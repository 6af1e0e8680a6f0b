"""Which rows are observations, and which are totals or damaged."""

from collections import Counter

import numpy as np

from ....arrays import LARGEST, Array
from ....words import count
from ...grids.rows import Row
from ..headers.table import Table
from ..state import FlawedMatrix, Reading, lines_in_brief
from ..vocabulary import names_a_statistic, names_a_total
from .data import FEWEST_FOR_A_PATTERN

SUMMED_TO = 1e-3  # of a column's size: how exactly a printed total agrees with the printed rows


def require_calculated(rows: list[Row], reading: Reading) -> None:
    """A row of formulas without values holds no number, so it would be skipped like a note."""
    for row in rows if reading.flaws else ():
        unsound = [word for word in row.words.values() if word in reading.flaws]
        if len(unsound) > 1 and not _is_summary(row):
            reading.require_sound(unsound[0])


def _is_summary(row: Row) -> bool:
    return any(names_a_total(word) or names_a_statistic(word) for word in row.words.values())


def require_whole_rows(table: Table, reading: Reading) -> None:
    """In text, a line with fewer or more cells than the others has its values under the wrong names."""
    usual, lines = Counter(row.written for row in table.rows).most_common(1)[0]
    if not reading.is_text or lines <= len(table.rows) / 2:
        return
    for row in table.rows:
        if len(row) > usual >= len(table.header or ()) and not _is_summary(row):
            text = f"Line {row.line} has {len(row)} cells where most have {usual}."
            raise FlawedMatrix(text, cure="Look for an extra separator, or a decimal comma without quotes.")
    if short := [row for row in table.rows if row.written < usual and row.numbers]:
        reading.warn(
            f"{count(len(short), 'line has', 'lines have')} fewer cells than the rest, and the last ones were read as "
            f"missing: {lines_in_brief(short)}.",
            "If a cell is missing from the middle instead, restore it.",
        )


def without_summaries(table: Table, reading: Reading) -> list[int]:
    """The rows that are observations: not totals, nor means and the like at either end."""

    every = range(len(table.rows))
    totals = {at for at in every if any(map(names_a_total, table.rows[at].words.values()))}
    if len(totals) > len(every) / 2:  # then the word is part of a name
        totals = set()
    rows = [at for at in every if at not in totals and table.rows[at].numbers]
    statistics = {at for at in rows if any(map(names_a_statistic, table.rows[at].words.values()))}
    for end in (-1, 0):
        while rows and rows[end] in statistics and len(statistics) < len(every) / 2:
            del rows[end]
    while len(rows) > FEWEST_FOR_A_PATTERN and _sums_up(table.numbers(rows)):
        del rows[-1]
    kept = set(rows)
    if left_out := [table.rows[at] for at in every if at not in kept]:
        reading.leave_out(f"Left out {count(len(left_out), 'line')} of totals or notes: {lines_in_brief(left_out)}.")
    return rows


def _sums_up(values: Array) -> bool:
    """Whether the last row is the sum or the mean of the others."""
    given = np.isfinite(values[-1]) & np.isfinite(values[:-1]).any(axis=0)
    last, rest = values[-1, given], values[:-1, given]
    if given.sum() < 2 or np.abs(np.nan_to_num(values)).max() > LARGEST:
        return False
    size = np.nanmean(np.abs(rest), axis=0)
    is_sum = np.abs(last - np.nansum(rest, axis=0)) <= SUMMED_TO * size * len(rest)
    is_mean = np.abs(last - np.nanmean(rest, axis=0)) <= SUMMED_TO * np.nanstd(rest, axis=0)
    return bool(size.any() and (is_sum.all() or is_mean.all()))
