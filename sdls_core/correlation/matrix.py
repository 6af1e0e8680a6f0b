"""A caller's matrix, with its labels: check it, and tell rounding from real flaws."""

import unicodedata
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from ..arrays import LARGEST, Array, numbers
from ..errors import InputError
from ..words import cell, count, listing, quote, sentence

Labels: TypeAlias = Sequence[Hashable] | pd.Index
DIAGONAL_SLIP = 1e-6  # a diagonal this close to 1 was meant to be 1


def is_positional(labels: Any) -> bool:
    return pd.Index(labels).dtype.kind in "iu" and np.array_equal(labels, np.arange(len(labels)))


def label_key(label: Hashable) -> str:
    return "".join(unicodedata.normalize("NFKC", str(label)).split()).casefold()


def positions(wanted: Labels, among: Labels) -> list[int | None]:
    """Where each label stands in `among`: as written, or else ignoring case and spaces if that is unambiguous."""
    exact = {str(label): at for at, label in enumerate(among)}
    if all(str(label) in exact for label in wanted):
        return [exact[str(label)] for label in wanted]
    loose: dict[str, int | None] = {}
    for at, label in enumerate(among):
        loose[label_key(label)] = None if label_key(label) in loose else at
    return [exact.get(str(label), loose.get(label_key(label))) for label in wanted]


def require_unique(labels: Labels, name: str) -> None:
    if len(repeated := pd.Index(labels)[pd.Index(labels).duplicated()]):
        raise InputError(f"{name} uses the label {quote(repeated[0])} twice. Give each variable its own name.")


def real_values(table: Any, name: str) -> Array:
    if isinstance(table, pd.DataFrame) and any(dtype.kind not in "fiub" for dtype in set(table.dtypes)):
        converted = table.astype(object).apply(pd.to_numeric, errors="coerce")
        if (bad := (converted.isna() & table.notna()).to_numpy()).any():
            i, j = np.argwhere(bad)[0]
            raise InputError(
                f"In {name}, {cell(table.index[i], table.columns[j])} holds {quote(table.iat[i, j])}, which is not "
                "a number. Correct it, use NaN if it is unknown, or move labels to the index."
            )
        table = converted
    if isinstance(table, pd.DataFrame) and not all(isinstance(dtype, np.dtype) for dtype in set(table.dtypes)):
        table = table.to_numpy(dtype=float, na_value=np.nan)
    values = numbers(table, name)
    if np.iscomplexobj(values):
        raise InputError(f"{name} has complex entries. Give real ones, or use sdls with K.scomplex.")
    return values


def square(C: Any, name: str = "The matrix") -> tuple[Array, pd.Index]:
    """A private copy of the values, with rows in the order of the columns, and the labels."""
    values = real_values(C, name)
    if values.ndim != 2 or values.shape[0] != values.shape[1] or not values.size:
        raise InputError(
            f"{name} has shape {values.shape}, but must be square and not empty. "
            "If it is a table of observations, compute its correlations first."
        )
    labels = pd.RangeIndex(len(values))
    if isinstance(C, pd.DataFrame):
        require_unique(C.columns, name)
        require_unique(C.index, name)
        labels = C.index if is_positional(C.columns) and not is_positional(C.index.sort_values()) else C.columns
        if not C.index.equals(labels) and not is_positional(C.index):
            order = positions(labels, C.index)
            if None in order or len(set(order)) < len(order):
                columns = [quote(label) for label, at in zip(labels, order) if at is None]
                rows = [quote(C.index[at]) for at in sorted(set(range(len(order))) - set(order))]
                raise InputError(
                    f"{name} has rows ({listing(rows)}) that are not among its columns ({listing(columns)}). "
                    "Use the same labels on both sides."
                )
            values = values[np.array(order)]
    values = np.array(values, order="C")
    if not max(values.max(), -values.min()) <= LARGEST and (huge := np.abs(values) > LARGEST).any():
        i, j = np.argwhere(huge)[0]
        raise InputError(f"{sentence(cell(labels[i], labels[j]))} is {values[i, j]}. Correct it, or mark it unknown.")
    return values, labels


def decimals_of(values: Array, most: int = 15) -> int:
    """The fewest decimals that write all the values exactly; `most` + 1 if that is not enough."""
    values = values[np.isfinite(values)]
    for decimals in range(most + 1):
        if all(np.array_equal(np.round(some, decimals), some) for some in (values[:1000], values)):
            return decimals
    return most + 1


def asymmetry(C: Array) -> tuple[Array, Array, Array]:
    """The cells above the diagonal that differ from their mirror, worst first, and whether beyond the last digit."""
    rows, columns = np.nonzero(np.triu(np.abs(C - C.T) > 0))
    upper, lower = C[rows, columns], C[columns, rows]
    gap, spread = np.abs(upper - lower), np.sqrt(np.abs(np.nan_to_num(C.diagonal(), nan=1)))
    scale = spread[rows] * spread[columns]
    last_digit = np.full(len(rows), 10.0 ** -decimals_of(C) if len(rows) else 0.0)
    for decimals in range(6, 2, -1):  # one of the two may have been rounded harder than the rest
        last_digit[(np.round(upper, decimals) == upper) | (np.round(lower, decimals) == lower)] = 10.0**-decimals
    if len(rows) and decimals_of(C, 2) <= 2:
        last_digit[:] = 10.0 ** -decimals_of(C, 2)
    real = gap > np.clip(last_digit, 1e-6 * scale, 1e-2 * scale) * 1.001
    order = np.argsort(-gap, kind="stable")
    return rows[order], columns[order], real[order]


def describe_asymmetry(C: Array, labels: Labels, rows: Array, columns: Array) -> str:
    cells = [
        f"{cell(labels[i], labels[j])} holds {C[i, j]:g} but its mirror holds {C[j, i]:g}"
        for i, j in zip(rows[:3], columns[:3])
    ]
    return f"The two triangles disagree in {count(len(rows), 'pair')}: {'; '.join(cells)}."


def average(C: Array) -> Array:
    """The symmetric part, where a cell given on one side only keeps that value."""
    return np.where(np.isnan(C), C.T, np.where(np.isnan(C.T), C, (C + C.T) / 2))


def symmetric(C: Array, labels: Labels, notes: list[str]) -> Array:
    if np.array_equal(C, C.T):
        return C
    rows, columns, real = asymmetry(C)
    if real.any():
        raise InputError(
            f"{describe_asymmetry(C, labels, rows[real], columns[real])} Correct them, or choose which to use: "
            'the average, the lower or the upper triangle (read_matrix takes triangle="average", "lower" or "upper").'
        )
    if len(rows):
        notes.append(f"Averaged {count(len(rows), 'pair')} of mirror cells that differed only in the last digit.")
    if lonely := int((np.isnan(C) & ~np.isnan(C.T)).sum()):
        notes.append(f"Took {count(lonely, 'empty cell')} from the other side of the diagonal.")
    return average(C)


def describe_diagonal(C: Array, labels: Labels) -> str | None:
    """Which diagonal entries are clearly not 1, if any."""
    odd = np.flatnonzero(np.abs(C.diagonal() - 1) > DIAGONAL_SLIP)
    entries = listing((f"row {quote(labels[i])} has {C[i, i]:g}" for i in odd.tolist()), most=4)
    return f"The diagonal is not 1: {entries}." if len(odd) else None
