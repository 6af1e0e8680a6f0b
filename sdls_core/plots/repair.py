"""What the page and the report both show about a finished repair."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..arrays import Array
from ..correlation.result import Calibration, held_cells
from .matrices import heatmap


def on_correlation_scale(M: Array) -> Array:
    spread = np.sqrt(np.abs(M.diagonal()))
    return M / np.outer(*[np.where(spread > 0, spread, 1)] * 2)


def heatmaps(result: Calibration) -> list[go.Figure]:
    """The input, the result with its locks and active bounds, and the change. Covariances show as correlations."""
    before, after, labels = result._before, np.asarray(result.matrix), result._labels
    scaled = (after.diagonal() != 1).any()
    if scaled:
        before, after = on_correlation_scale(before), on_correlation_scale(after)
    locked, at_bound = held_cells(result)
    first, second, change = (pd.DataFrame(M, labels, labels, copy=False) for M in (before, after, after - before))
    return [
        heatmap(first, title="Input" + ", as correlations" * bool(scaled), limit=1),
        heatmap(second, title="Result", limit=1, locked=locked, at_bound=at_bound),
        heatmap(change, title="Change"),
    ]


def result_eigenvalues(result: Calibration) -> Array:
    return np.linalg.eigvalsh(on_correlation_scale(np.asarray(result.matrix)))


def conditioning(eigenvalues: Array) -> str:
    smallest, largest = eigenvalues[0], eigenvalues[-1]
    if smallest <= 1e-13 * largest:
        return "The result is singular: it has no inverse."
    advice = " That suits simulation, but to invert it, raise the smallest eigenvalue to about 0.001."
    return (
        f"The eigenvalues run from {smallest:.2g} to {largest:.3g}, a condition number of {largest / smallest:.2g}."
        + advice * bool(largest > 1e7 * smallest)
    )
