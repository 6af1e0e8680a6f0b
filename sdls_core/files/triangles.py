"""Fill in what people leave out of a symmetric matrix: one triangle, or the diagonal."""

import numpy as np

from ..arrays import Array
from ..correlation.matrix import average


def _empty(C: Array, upper: bool, zeros: bool = False) -> bool:
    """Whether a strict triangle is blank. It stops at the first row that is not, which is usually the first."""
    rows = (C[i, i + 1 :] if upper else C[i, :i] for i in range(len(C)))
    return all((np.isnan(row) | (zeros & (row == 0))).all() for row in rows)


def slide_right(C: Array) -> Array:
    """Between spaces, an upper triangle's rows all start in the first column."""
    n = len(C)
    if n < 2 or not _empty(C[:, ::-1], upper=False) or np.isnan(C[:, 0]).any() or np.isnan(C[0]).any():
        return C
    return np.array([np.roll(row, i) for i, row in enumerate(C)])


def with_diagonal(C: Array, present: bool | None, notes: list[str]) -> Array:
    """An unlabelled triangle may lack its diagonal, and then has one variable more than it has lines."""
    lower = _empty(C, upper=True)
    if not (lower or _empty(C, upper=False)) or np.isnan(C.diagonal()).any():
        return C
    if present is None:
        spread = np.sqrt(np.abs(C.diagonal()))
        if (np.abs(C.diagonal() - 1) < 1e-6).all() or np.nanmax(np.abs(C)) > 1 or len(C) == 1:
            return C
        could_be_covariance = (C.diagonal() > 0).all() and not (np.abs(C) > 1.05 * np.outer(spread, spread)).any()
        if present := bool(could_be_covariance and np.nanmax(np.abs(C)) < 0.5):
            notes.append("Took each line's outermost number for a variance; set diagonal=False if it is a correlation.")
        else:
            notes.append("Read a triangle without its diagonal; set diagonal=True if the lines hold variances.")
    return C if present else np.pad(C, ((1, 0), (0, 1)) if lower else ((0, 1), (1, 0)), constant_values=np.nan)


def mirrored(C: Array, triangle: str | None, notes: list[str]) -> Array:
    if triangle == "average":
        notes.append("Averaged the two triangles.")
        return average(C)
    if triangle is None:
        no_upper, no_lower = (_empty(C, upper, zeros=True) for upper in (True, False))
        if no_upper != no_lower:
            triangle = "lower" if no_upper else "upper"
    if triangle is not None:
        notes.append(f"Read the {triangle} triangle.")
        below = np.tri(len(C), dtype=bool)
        return np.where(below if triangle == "lower" else below.T, C, C.T)
    if (gaps := np.isnan(C)).any() and (lonely := gaps & ~gaps.T).any():
        notes.append(f"Took {lonely.sum():,} of the cells from the other side of the diagonal, as they were empty.")
        return np.where(lonely, C.T, C)
    return C


def fill_diagonal(C: Array, notes: list[str]) -> None:
    blank = np.isnan(C.diagonal())
    if blank.any() and (np.abs(C.diagonal()[~blank] - 1) < 1e-6).all():
        notes.append("Read the empty diagonal as 1.")
        np.fill_diagonal(C, np.where(blank, 1, C.diagonal()))
