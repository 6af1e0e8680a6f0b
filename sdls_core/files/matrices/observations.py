"""A table of observations: tell its variables from its ids and totals, and compute their correlations."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...arrays import LARGEST, Array, first_true
from ...correlation import require_unique
from ...errors import InputError
from ...messages import option
from ...words import count, listing, quote
from ..access import require_order
from ..grids.rows import Row
from .dates import times_of
from .names import names_a_statistic, names_a_total
from .reading import FlawedMatrix, Found, Reading, lines_in_brief
from .table import Table

FEWEST_ROWS = 3  # any two points correlate at ±1
FEWEST_FOR_A_PATTERN = 5  # rows; fewer could rise steadily, or add up, by chance
SUMMED_TO = 1e-3  # of a column's size: how exactly a printed total agrees with the printed rows
SERIAL_DATES, YEARS, COMPACT_DATES = (10_000, 80_000), (1800, 2200), ((180_001, 220_012), (18_000_101, 22_001_231))
LONGEST_STEP = 370  # days between two serial dates
# Von Neumann's ratio, of the variance of the steps to that of the levels, is near 2 for noise and near 0 for a walk.
WANDERING = 1.0
FEWEST_FOR_THE_RATIO = 20
_ID_NAME = re.compile(
    r"(?i:(?:.*[\W_])?(?:id|no|nr|index|idx|key|code|number)\.?|#|unnamed.*|row\w*|obs|case|subject|respondent)|.*[a-z]I[Dd]"
)
_DATE_NAME = re.compile(r"(?:.*[\W_])?(?:date|datum|fecha|timestamp)(?:[\W_].*)?", re.IGNORECASE)
_TIME_NAME = re.compile(r"t|time|day|week|month|quarter|year|period|step|trial|run|scenario", re.IGNORECASE)


@dataclass
class Observations:
    values: Array
    labels: list[str] | None
    lines: list[int]
    row_names: list[str] | None = None
    times: Array | None = None  # from a column of numbers that are dates or count the rows

    def name(self, column: int) -> str:
        return quote(self.labels[column]) if self.labels else f"column {column + 1}"

    def without_columns(self, columns: list[int]) -> "Observations":
        labels = self.labels and [label for at, label in enumerate(self.labels) if at not in columns]
        return replace(self, values=np.delete(self.values, columns, axis=1), labels=labels)


def from_array(values: Array, reading: Reading) -> Found:
    return _correlated(Observations(values, None, list(range(1, len(values) + 1))), reading)


def require_calculated(rows: list[Row], reading: Reading) -> None:
    """A row of formulas without values holds no number, so it would be skipped like a note."""
    for row in rows if reading.flaws else ():
        unsound = [word for word in row.words.values() if word in reading.flaws]
        if len(unsound) > 1 and not _is_summary(row):
            reading.require_sound(unsound[0])


def _is_summary(row: Row) -> bool:
    return any(names_a_total(word) or names_a_statistic(word) for word in row.words.values())


def from_table(table: Table, reading: Reading) -> Found:
    _require_whole_rows(table, reading)
    names = table.column_labels
    rows = _without_summaries(table, reading)
    numbers = np.isfinite(table.numbers(rows)).sum(axis=0)
    words = Counter(place for at in rows for place in table.rows[at].words)
    columns = [at for at, place in enumerate(table.columns) if numbers[at] > words[place]]
    ignored = [at for at in range(len(table.columns)) if at not in columns and (words[table.columns[at]] or names)]
    beside = [table.columns[at] for at in ignored] + ([] if table.label_column is None else [table.label_column])
    for row in table.rows if reading.flaws else ():
        for place in beside:
            reading.require_sound(row[place])
    if named := [
        quote(names[at]) if names else f"column {table.columns[at] + 1}" for at in ignored if not names or names[at]
    ]:
        reading.leave_out(f"Ignored {listing(named)}: no numbers.")
    row_names = table.row_labels and [table.row_labels[at] for at in rows]
    if row_names:
        column = quote(table.corner) if table.corner else "the first column"
        reading.leave_out(f"Took {column} for the names of the rows, and no variable.")
    elif ignored:  # the dates may stand elsewhere
        row_names = [table.rows[at][table.columns[ignored[0]]] for at in rows]
    labels = names and [names[at] for at in columns]
    data = Observations(table.values(reading, rows, columns), labels, [table.rows[at].line for at in rows], row_names)
    return _correlated(_without_ids(data, reading), reading)


def _require_whole_rows(table: Table, reading: Reading) -> None:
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


def _without_summaries(table: Table, reading: Reading) -> list[int]:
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


def _without_ids(data: Observations, reading: Reading) -> Observations:
    kinds: dict[int, str] = {}
    for at, values in enumerate(data.values.T):
        if kind := _kind_of_id(values, data.labels[at] if data.labels else None, is_first=at == len(kinds)):
            kinds[at] = kind
    if len(kinds) > data.values.shape[1] - 2:  # one variable has no correlations
        kinds = {at: kind for at, kind in kinds.items() if data.labels and _ID_NAME.fullmatch(data.labels[at])}
    for at, kind in kinds.items():
        reading.leave_out(
            f"Ignored {data.name(at) if not data.labels or data.labels[at] else 'the first column'}: it holds {kind}."
        )
    dated = [at for at, kind in kinds.items() if kind == "dates"]
    return replace(data.without_columns(list(kinds)), times=data.values[:, dated[0]] if dated else None)


def _kind_of_id(values: Array, label: str | None, is_first: bool) -> str | None:
    """What a column holds, if that is no variable."""
    if len(values) < 2 or not np.isfinite(values).all():
        return "ids" if label and _ID_NAME.fullmatch(label) and not (values % 1 > 0).any() else None
    steps = np.diff(values)
    is_whole, is_sorted = not (values % 1).any(), bool((steps > 0).all() or (steps < 0).all())
    if label and (_DATE_NAME.fullmatch(label) or (_TIME_NAME.fullmatch(label) and is_sorted)):
        return "dates"
    if not is_whole:
        return None
    if is_first and is_sorted and len(values) >= FEWEST_FOR_A_PATTERN and _are_dates(values):
        return "dates"
    if label is not None and (not label or _ID_NAME.fullmatch(label)):
        return "ids"
    if is_first and is_sorted and len(values) >= FEWEST_FOR_A_PATTERN and np.median(np.abs(steps)) == 1:
        return "row numbers"
    return None


def _are_dates(values: Array) -> bool:
    def within(span: tuple[int, int]) -> bool:
        return span[0] <= values.min() and values.max() <= span[1]

    steps = np.abs(np.diff(values))
    is_regular = len(set(steps.tolist())) <= max(len(steps) / 2, 2)  # prices that only rise take steps of any size
    is_serial = within(SERIAL_DATES) and steps.max() <= LONGEST_STEP
    return any(map(within, COMPACT_DATES)) or (is_regular and (is_serial or within(YEARS)))


def _as_returns(data: Observations, reading: Reading) -> Array:
    if bad := first_true(data.values <= 0):
        row, column = bad
        raise FlawedMatrix(
            f"Line {data.lines[row]} has {data.values[bad]:g} for {data.name(column)}, which is no price.",
            cure=("Leave it empty if it is unknown. If these are returns already, leave out ", option("returns"), "."),
        )
    times = data.times if data.times is not None or not data.row_names else times_of(data.row_names)
    prices = data.values
    if times is None:
        reading.warn("The rows have no dates, so they were taken to run from the oldest to the newest.")
    else:
        order = np.argsort(times, kind="stable")
        if twice := first_true(np.diff(times[order]) == 0):
            first, second = (data.lines[at] for at in order[twice[0] : twice[0] + 2])
            raise FlawedMatrix(f"Lines {first} and {second} have the same date.", cure="Keep one of them.")
        if (np.diff(order) < 0).any():
            reading.assume("Put the rows in the order of their dates.")
        prices = prices[order]
    reading.assume("Turned the prices into simple returns.")
    return prices[1:] / prices[:-1] - 1


def _look_like_prices(data: Observations) -> bool:
    whole = data.values[np.isfinite(data.values).all(axis=1)]
    whole = whole if len(whole) >= FEWEST_ROWS else pd.DataFrame(data.values).ffill().bfill().fillna(0).to_numpy()
    walks = whole[:, (whole > 0).all(axis=0) & (np.ptp(whole, axis=0) > 0)]
    if walks.shape[1] <= whole.shape[1] / 2:
        return False
    if len(whole) < FEWEST_FOR_THE_RATIO and (data.times is not None or data.row_names):
        return True
    walks = walks / walks.max(axis=0)  # so that the squares of tiny numbers do not vanish
    ratios = np.mean(np.diff(walks, axis=0) ** 2, axis=0) / walks.var(axis=0)
    return len(whole) >= FEWEST_FOR_A_PATTERN and np.median(ratios) < WANDERING


def _correlated(data: Observations, reading: Reading) -> Found:
    require_order(data.values.shape[1], reading.options.max_order)
    require_unique(data.labels or [], "The header")
    too_large = np.abs(np.nan_to_num(data.values)).max(initial=0) > LARGEST
    values = _as_returns(data, reading) if reading.options.returns and not too_large else data.values
    if len(values) < FEWEST_ROWS or not values.shape[1] or too_large:
        raise InputError(f"Correlations need at least 3 rows of ordinary numbers; the table has {len(values)}.")
    if reading.options.returns is None and _look_like_prices(data):
        reading.warn(
            "These look like prices or other levels, whose correlations mostly reflect their trends.",
            ("To correlate their returns, use ", option("returns", True), "."),
        )
    return _estimated(replace(data, values=values), reading)


def _estimated(data: Observations, reading: Reading) -> Found:
    """Each pair from the rows that have both."""
    frame, estimator = pd.DataFrame(data.values), reading.options.estimator or "pearson"
    if reading.options.covariance:
        values, what = frame.cov(min_periods=FEWEST_ROWS).to_numpy(copy=True), "covariances"
    else:
        values, what = (
            frame.corr(estimator, min_periods=FEWEST_ROWS).to_numpy(copy=True),
            f"{estimator.title()} correlations",
        )
    reading.assume(f"Computed pairwise {what} from {count(len(frame), 'row')} of observations.")
    reading.clues.append(f"{estimator} {what}")
    if constant := np.flatnonzero(frame.nunique() == 1).tolist():
        filler, outcome = (
            (0, "covariances are 0") if reading.options.covariance else (np.nan, "correlations are unknown")
        )
        values[constant] = values[:, constant] = filler
        reading.warn(f"Nothing varies in {listing(map(data.name, constant))}, so those {outcome}.")
    present = np.isfinite(data.values).astype(float)
    return Found(values, None if data.labels is None else list(data.labels), counts=present.T @ present)
