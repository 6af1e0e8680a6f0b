"""Fill in what people leave out of a symmetric matrix: one triangle, or the diagonal."""

import numpy as np

from ...arrays import Array
from ...correlation import DIAGONAL_SLIP, average
from ...messages import Kind, Message, option
from .align import padded

# A triangle of small numbers is taken for covariances if none exceeds what its variances allow by more than rounding.
SMALL_VARIANCE, ROUNDING_SLACK = 0.5, 1.05


def _is_empty(C: Array, side: str, or_zero: bool = False) -> bool:
    """Whether the "upper" or "lower" triangle is blank. It stops at the first row that is not, usually the first."""
    for i, row in enumerate(C):
        cells = row[i + 1 :] if side == "upper" else row[:i]
        empty = np.isnan(cells) | (cells == 0) if or_zero else np.isnan(cells)
        if not empty.all():
            return False
    return True


def _are_ones(values: Array) -> bool:
    return bool((np.abs(values - 1) < DIAGONAL_SLIP).all())


def slid_right(C: Array, notes: list[Message]) -> Array:
    """Between spaces, an upper triangle's rows all start in the first column."""
    rows_grow_shorter = len(C) > 1 and _is_empty(C[:, ::-1], "lower")
    if not rows_grow_shorter or np.isnan(C[:, 0]).any() or np.isnan(C[0]).any():
        return C
    notes.append(Message(Kind.ASSUMED, "Read lines that grow shorter as an upper triangle."))
    return np.array([np.roll(row, i) for i, row in enumerate(C)])


def with_diagonal(C: Array, present: bool | None, notes: list[Message]) -> Array:
    """An unlabelled triangle may lack its diagonal, and then has one variable more than it has lines."""
    is_lower = _is_empty(C, "upper")
    if not (is_lower or _is_empty(C, "lower")) or np.isnan(C.diagonal()).any():
        return C
    if present is None:
        present = _has_diagonal(C, notes)
    if present:
        return C
    return padded(C, top=1, right=1) if is_lower else padded(C, bottom=1, left=1)


def _has_diagonal(C: Array, notes: list[Message]) -> bool:
    largest = np.nanmax(np.abs(C))
    if _are_ones(C.diagonal()) or largest > 1 or len(C) == 1:
        return True
    spread = np.sqrt(np.abs(C.diagonal()))
    could_be_covariances = (C.diagonal() > 0).all() and not (
        np.abs(C) > ROUNDING_SLACK * np.outer(spread, spread)
    ).any()
    if could_be_covariances and largest < SMALL_VARIANCE:
        cure = ("If it is a correlation, use ", option("diagonal", False), ".")
        notes.append(Message(Kind.ASSUMED, "Took each line's outermost number for a variance.", cure))
        return True
    cure = ("If the lines hold variances, use ", option("diagonal", True), ".")
    notes.append(Message(Kind.ASSUMED, "Read a triangle without its diagonal.", cure))
    return False


def mirrored(C: Array, triangle: str | None, notes: list[Message]) -> Array:
    """C from its "lower" or "upper" triangle or their "average"; by default, from whichever cells are given."""
    if triangle == "average":
        notes.append(Message(Kind.CHANGED, "Averaged the two triangles."))
        return average(C)
    if triangle is None:
        given = [side for side in ("lower", "upper") if not _is_empty(C, side, or_zero=True)]
        if len(given) == 1:
            triangle = given[0]
    if triangle is not None:
        notes.append(Message(Kind.ASSUMED, f"Read the {triangle} triangle."))
        below = np.tri(len(C), dtype=bool)
        return np.where(below if triangle == "lower" else below.T, C, C.T)
    gaps = np.isnan(C)
    if not gaps.any() or not (lonely := gaps & ~gaps.T).any():
        return C
    text = f"Took {lonely.sum():,} of the cells from the other side of the diagonal, as they were empty."
    notes.append(Message(Kind.ASSUMED, text))
    return np.where(lonely, C.T, C)


def fill_diagonal(C: Array, notes: list[Message]) -> None:
    blank = np.isnan(C.diagonal())
    if blank.any() and _are_ones(C.diagonal()[~blank]):
        notes.append(Message(Kind.ASSUMED, "Read the empty diagonal as 1."))
        np.fill_diagonal(C, np.where(blank, 1, C.diagonal()))
