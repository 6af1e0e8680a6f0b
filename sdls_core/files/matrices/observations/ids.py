"""Which columns of numbers are no variables: ids, dates and row numbers."""

import re
from dataclasses import replace

import numpy as np

from ....arrays import Array
from ..state import Reading
from .data import FEWEST_FOR_A_PATTERN, Observations

SERIAL_DATES, YEARS, COMPACT_DATES = (10_000, 80_000), (1800, 2200), ((180_001, 220_012), (18_000_101, 22_001_231))
LONGEST_STEP = 370  # days between two serial dates
_ID_NAME = re.compile(
    r"(?i:(?:.*[\W_])?(?:id|no|nr|index|idx|key|code|number)\.?|#|unnamed.*|row\w*|obs|case|subject|respondent)|.*[a-z]I[Dd]"
)
_DATE_NAME = re.compile(r"(?:.*[\W_])?(?:date|datum|fecha|timestamp)(?:[\W_].*)?", re.IGNORECASE)
_TIME_NAME = re.compile(r"t|time|day|week|month|quarter|year|period|step|trial|run|scenario", re.IGNORECASE)


def without_ids(data: Observations, reading: Reading) -> Observations:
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
