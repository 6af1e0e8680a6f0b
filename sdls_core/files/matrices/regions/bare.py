"""Bare numbers, as programs for structural equations and meta-analysis write them. Only the lines' lengths give shape.

They may hold several matrices one after another, a triangle under lines of means and deviations, or a matrix that is
wrapped over lines. A mark such as NA counts as a cell.
"""

import itertools
import math
from dataclasses import replace

import numpy as np

from ....arrays import Array
from ....correlation.repairs import exceeds
from ....messages import Kind, Message
from ....words import count
from ...grids.rows import Row
from .region import Region

FEWEST_WRAPPED = 3  # variables; among fewer, a pattern could be chance
MOST_STACKED = 1000  # variables; looking for a stack of larger ones would double the memory that a file takes
MOST_STATISTICS = 2  # lines above a triangle


def bare_regions(rows: list[Row], has_variances: bool) -> list[Region]:
    """None, unless the lines have one of those shapes."""
    if any(row.words and row.numbers > 1 for row in rows[:3] + rows[-3:]):
        return []
    data = [row for row in rows if not row.words and (row.numbers or row.is_unknown)]
    if len(data) < 2 or any(row.start for row in data) or any(row.words and row.numbers > 1 for row in rows):
        return []
    width = max(map(len, data))
    if any(row.words and len(row) >= width for row in rows):  # a header
        return []
    pieces = _triangles(data) or _squares(data)
    if len(pieces) > 1 or (pieces and any(row.is_unknown or math.isnan(row.values[0]) for row in data)):
        return _with_titles(pieces, rows)
    is_unbroken = rows.index(data[0]) + len(data) == len(rows)
    found = (_under_statistics(data) or _unwrapped(data, has_variances)) if is_unbroken and not pieces else None
    return [] if found is None else [replace(found, rows=rows)]


def _with_titles(pieces: list[list[Row]], rows: list[Row]) -> list[Region]:
    place = {id(row): at for at, row in enumerate(rows)}
    bounds = itertools.pairwise([0, *(place[id(piece[-1])] + 1 for piece in pieces[:-1]), len(rows)])
    return [Region(rows[start:stop], square=_square(piece)) for (start, stop), piece in zip(bounds, pieces)]


def _square(lines: list[Row]) -> Array:
    """Lines that grow shorter are an upper triangle."""
    values = np.full((len(lines), len(lines)), np.nan)
    for at, row in enumerate(lines):
        first = at if len(lines[-1]) < len(lines[0]) else 0
        values[at, first : first + len(row)] = row.values
    return values


def _triangles(data: list[Row]) -> list[list[Row]]:
    """Their lines all grow from one cell, or all shrink to one."""
    lengths = list(map(len, data))
    is_lower = lengths[0] == 1
    cuts = [at + (not is_lower) for at, length in enumerate(lengths) if length == 1]
    bounds = sorted({0, *cuts, len(data)})
    for start, stop in itertools.pairwise(bounds):
        if stop - start < 2 or lengths[start:stop][:: 1 if is_lower else -1] != list(range(1, stop - start + 1)):
            return []
    return [data[start:stop] for start, stop in itertools.pairwise(bounds)]


def _squares(data: list[Row]) -> list[list[Row]]:
    """They are of one size, each with a unit diagonal wherever that is known."""
    size = len(data[0])
    if not 2 <= size <= MOST_STACKED or len(data) % size or any(len(row) != size for row in data):
        return []
    pieces = [data[top : top + size] for top in range(0, len(data), size)]
    stack = np.array([[row.values for row in piece] for piece in pieces])
    diagonals = stack.diagonal(axis1=1, axis2=2)
    is_unit = ((diagonals == 1) | np.isnan(diagonals)).all() and (diagonals == 1).mean() > 0.5
    return pieces if is_unit and np.array_equal(stack, stack.transpose(0, 2, 1), equal_nan=True) else []


def _under_statistics(data: list[Row]) -> Region | None:
    size = len(data[-1])
    above = len(data) - size
    if size < FEWEST_WRAPPED or not 0 < above <= MOST_STATISTICS:
        return None
    if list(map(len, data)) != [size] * above + list(range(1, size + 1)):
        return None
    text = f"Left out {count(above, 'line')} above the triangle, taken for means or standard deviations."
    return Region(data, square=_square(data[above:]), note=Message(Kind.LEFT_OUT, text))


def _unwrapped(data: list[Row], has_variances: bool) -> Region | None:
    """Each row may start on a new line, which shows the shape. If they all run on, the numbers have to show it."""
    lengths = list(map(len, data))
    total, width = sum(lengths), max(lengths)
    if len(data) <= width and lengths[:-1] != [width] * (len(data) - 1) or len(data) == width:
        return None  # no row is too long for its line
    side, order = (math.isqrt(8 * total + 1) - 1) // 2, math.isqrt(total)
    shapes = {"lower triangle": range(1, side + 1), "upper triangle": range(side, 0, -1), "square": [order] * order}
    fitting = []
    for name, shape in shapes.items():
        if sum(shape) != total or len(shape) < FEWEST_WRAPPED or max(shape) == width:
            continue
        values = _arranged(np.concatenate([row.values for row in data]), name, len(shape))
        starts_anew = lengths == [min(width, length - at) for length in shape for at in range(0, length, width)]
        runs_on = set(lengths[:-1]) <= {width}
        is_told = has_variances or lengths[-1] < width  # a whole rectangle is more likely observations
        if (starts_anew and name != "square") or ((starts_anew or runs_on) and _is_evident(values, is_told)):
            fitting.append((name, values))
    if len(fitting) != 1:
        return None
    ((name, values),) = fitting
    note = Message(Kind.ASSUMED, f"Read {total:,} numbers, wrapped over lines, as a {name}.")
    return Region(data, square=values, note=note)


def _arranged(numbers: Array, shape: str, order: int) -> Array:
    if shape == "square":
        return numbers.reshape(order, order)
    values = np.zeros((order, order))
    cells = np.tril_indices(order) if shape == "lower triangle" else np.triu_indices(order)
    values[cells] = values[cells[::-1]] = numbers
    return values


def _is_evident(values: Array, may_be_covariances: bool) -> bool:
    if not np.array_equal(values, values.T, equal_nan=True):
        return False
    is_unit = (values.diagonal() == 1).all() and (values != 1).any() and not (np.abs(values) > 1).any()
    return bool(is_unit or (may_be_covariances and exceeds(values)))
