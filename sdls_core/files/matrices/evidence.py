"""The rule of evidence. A grid is taken for a matrix only if

- its row and column labels correspond; or
- it has no labels, and is a full square of numbers; or
- its numbers show it, by mirroring each other, by their diagonal, or as a triangle of correlations or covariances.

A list of pairs is taken for one only if its names recur. The caller may always insist, through `layout`.
"""

import numpy as np

from ...arrays import Array
from ...messages import Kind
from .state import IF_OBSERVATIONS, Reading, Unrecognised

SAMPLE_CORNER = 300  # rows and columns that are examined
MOSTLY = 0.75  # a share that leaves room for a few damaged cells
AGREEMENT = 0.02  # mirror cells agree to this share of their size
ROUNDING_SLACK = 1.05  # by which a rounded covariance may exceed what its variances allow
USUAL_DIAGONALS = (1, 100, 0)  # of correlations, of percentages and of distances


def agree(one: Array, other: Array) -> Array:
    return np.abs(one - other) <= AGREEMENT * np.maximum(np.abs(one), np.abs(other))


def _mostly(marks: Array) -> bool:
    return bool(marks.size) and marks.mean() >= MOSTLY


def looks_like_matrix(values: Array) -> bool:
    V = values[:SAMPLE_CORNER, :SAMPLE_CORNER]
    i, j = np.triu_indices(len(V), 1)
    upper, lower, diagonal = V[i, j], V[j, i], V.diagonal()
    known = np.concatenate([upper[np.isfinite(upper)], lower[np.isfinite(lower)]])
    if len(V) < 2:
        return False
    if (diagonal == 1).mean() > 0.5 and (not known.size or (np.abs(known) <= 1).mean() >= 0.5):
        return True
    for given, other in ((upper, lower), (lower, upper)):
        if _mostly(np.isnan(other) | (other == 0)) and _is_triangle_of(given, diagonal, (i, j)):
            return True
    mirrored = np.isfinite(upper) & np.isfinite(lower)
    if np.isnan(diagonal).all() and known.size > 1 and (np.abs(known) <= 1).all():
        return True
    return mirrored.sum() >= len(i) / 4 and agree(upper[mirrored], lower[mirrored]).mean() >= 0.5


def _is_triangle_of(cells: Array, diagonal: Array, places: tuple[Array, Array]) -> bool:
    """Whether one triangle's cells, with this diagonal, are what a matrix of some kind holds."""
    known = np.isfinite(cells)
    if known.mean() < 0.5:
        return False
    if _mostly(np.abs(cells[known]) <= 1) and not (np.abs(diagonal) > 1).all():
        return True
    if len(cells) > 1 and (np.isnan(diagonal).all() or any(_mostly(diagonal == usual) for usual in USUAL_DIAGONALS)):
        return True
    spread = np.sqrt(np.where(diagonal > 0, diagonal, np.nan))
    allowed = ROUNDING_SLACK * spread[places[0]] * spread[places[1]]
    return (np.abs(cells) <= allowed)[known].mean() >= 0.5


def is_surely_matrix(values: Array) -> bool:
    """The stricter test, for a square that is picked out of a larger table: chance has many places to try there."""
    V = values[:SAMPLE_CORNER, :SAMPLE_CORNER]
    mirrored = np.isfinite(V) & np.isfinite(V.T)
    if len(V) < 2 or not agree(V, V.T)[mirrored].all():
        return False
    if (V.diagonal() == 1).all():
        return len(V) > 2 or bool((V % 1 > 0).any())
    return len(V) > 2 and bool(mirrored.all() and (V.diagonal() > 0).all() and V.min() < V.max())


def require_evidence(values: Array, reading: Reading, is_labelled: bool) -> None:
    """For a square whose labels, if it has any, do not show by themselves that it is a matrix."""
    options = reading.options
    if not reading.holds_correlations or options.layout == "matrix" or options.triangle or options.diagonal is not None:
        return
    is_lone_number = len(values) == 1 and any(note.kind is Kind.LEFT_OUT for note in reading.notes)
    if not is_labelled and np.isfinite(values).all() and not is_lone_number:
        return
    corner = values[:SAMPLE_CORNER]
    as_upper_triangle = np.array([np.roll(row, i) for i, row in enumerate(corner)])
    lines_grow_shorter = np.isnan(values[-1, 1:]).all() and np.isfinite(values[:, 0]).all()
    if looks_like_matrix(as_upper_triangle if lines_grow_shorter else values):
        return
    raise Unrecognised(
        f"The {len(values)}×{len(values)} table does not look like a matrix: its rows and columns have no labels in "
        "common, and its numbers do not mirror each other.",
        {"matrix": "If it is one,"} | IF_OBSERVATIONS,
    )
