"""Put rows in the order of their dates."""

import re
import warnings

import numpy as np
import pandas as pd

from ....arrays import Array
from ....errors import InputError
from ....words import quote

_DAY_AND_MONTH = re.compile(r"\d{1,2}[./-]\d{1,2}[./-]\d{2,4}\b")
_QUARTER = re.compile(r"(\d{4})\W*Q([1-4])|Q([1-4])\W*(\d{4})", re.IGNORECASE)
_MONTH_AND_YEAR = re.compile(r"[A-Za-z]{3}-\d\d")  # as Excel shows Jan-26


def times_of(labels: list[str]) -> Array | None:
    """Numbers that rise with the dates; None if these are not all dates."""
    if all(quarters := [_QUARTER.fullmatch(label) for label in labels]):
        return np.array([4 * int(each[1] or each[4]) + int(each[2] or each[3]) for each in quarters if each])
    if not all(re.search(r"\d\d", label) for label in labels):
        return None
    if all(map(_MONTH_AND_YEAR.fullmatch, labels)):
        return _parsed(labels, format="%b-%y")
    if not all(map(_DAY_AND_MONTH.match, labels)):
        return _parsed(labels, format="mixed")
    # 01/02/2026 can be read both ways. A reading counts only if it fits every row.
    parts = np.array([re.split(r"\D", label)[:2] for label in labels], dtype=int)
    ways = [day_first for day_first in (True, False) if parts[:, 1 if day_first else 0].max() <= 12]
    readings = [times for way in ways if (times := _parsed(labels, format="mixed", dayfirst=way)) is not None]
    in_order = [times for times in readings if (np.diff(times) > 0).all() or (np.diff(times) < 0).all()]
    readings = in_order or readings
    if len({tuple(np.argsort(times)) for times in readings}) > 1:
        text = f"The order of the dates, such as {quote(labels[0])}, depends on whether the day or the month is first."
        raise InputError(text, cure="Write them as 2026-01-31.")
    return readings[0] if readings else None


def _parsed(labels: list[str], **how: object) -> Array | None:
    with warnings.catch_warnings(action="ignore"):
        dates = pd.to_datetime(pd.Series(labels), errors="coerce", utc=True, **how)
    return None if dates.isna().any() else dates.astype("int64").to_numpy()
