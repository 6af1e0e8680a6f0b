"""Grid points near a matrix that are likely to be valid, for rules that leave too little room to round cell by cell.

X + E is valid if K^½·E·K^½ is small, where K = X⁻¹. So this is a closest-vector problem in the metric K ⊗ K. Cells are
fixed one after another, each near where the earlier ones leave it best off (Babai 1986), and a beam keeps the most
promising choices open.
"""

import numpy as np

from ...arrays import Array

BEAM, BEAM_BETWEEN_ROWS = 400, 2  # narrowing it makes room for the next row's choices, few of which may fit
OFFSETS = np.arange(-15, 16)  # in last digits, from a cell's best place
LEAST_EIGENVALUE = 1e-10  # stands in for zero in K
LIFT = 1e-13  # of the metric's diagonal, against rounding error


def nearby_points(room: Array, cells: tuple[Array, Array], digits: Array, at: Array, low: Array, high: Array) -> Array:
    """Whole numbers of last digits for these cells, which come row by row. One list for each candidate.

    room: X less its floor, on the correlation scale. digits: each cell's last digit on that scale.
    at, low, high: where the cells stand, and their limits, counted in last digits.
    """
    R = _triangular_metric(room, cells, digits)
    points, costs = np.zeros((1, len(at))), np.zeros(1)
    for k in range(len(at)):
        if cells[0][k] != cells[0][k - 1]:
            points, costs = points[:BEAM_BETWEEN_ROWS], costs[:BEAM_BETWEEN_ROWS]
        best = at[k] - (points[:, :k] - at[:k]) @ R[k, :k] / R[k, k]
        choices = np.clip(best.round(), low[k], high[k])[:, None] + OFFSETS
        totals = costs[:, None] + np.square(R[k, k] * (choices - best[:, None]))
        totals[(choices < low[k]) | (choices > high[k])] = np.inf
        kept = np.argsort(totals, axis=None, kind="stable")[: min(BEAM, np.isfinite(totals).sum())]
        points, costs = points[kept // len(OFFSETS)], totals.take(kept)
        points[:, k] = choices.take(kept)
    return points


def _triangular_metric(room: Array, cells: tuple[Array, Array], digits: Array) -> Array:
    """The lower triangular R with ‖R·e‖ proportional to ‖K^½·E·K^½‖."""
    values, vectors = np.linalg.eigh(room)
    K, (i, j) = vectors / np.maximum(values, LEAST_EIGENVALUE) @ vectors.T, cells
    metric = (K[i][:, i] * K[j][:, j] + K[i][:, j] * K[j][:, i]) * np.outer(digits, digits)
    metric += LIFT * np.diag(metric.diagonal())
    return np.linalg.cholesky(metric[::-1, ::-1]).T[::-1, ::-1]
