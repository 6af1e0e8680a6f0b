"""Tell prices from returns, and turn the one into the other."""

import numpy as np
import pandas as pd

from ....arrays import Array, first_true
from ....messages import option
from ..state import FlawedMatrix, Reading
from .data import FEWEST_FOR_A_PATTERN, FEWEST_ROWS, Observations
from .dates import times_of

# Von Neumann's ratio, of the variance of the steps to that of the levels, is near 2 for noise and near 0 for a walk.
WANDERING = 1.0
FEWEST_FOR_THE_RATIO = 20


def as_returns(data: Observations, reading: Reading) -> Array:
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


def look_like_prices(data: Observations) -> bool:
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
