"""A finished repair, before and after."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..arrays import Array
from ..correlation import Calibration, marked_cells, on_correlation_scale
from .matrices import heatmap


def repair_heatmaps(result: Calibration) -> list[go.Figure]:
    """The input, the result with its locks and active bounds, and the change. Covariances show as correlations."""
    before, after, title = result.before, np.asarray(result.matrix), "Input"
    if (after.diagonal() != 1).any():
        before, after, title = on_correlation_scale(before), on_correlation_scale(after), "Input, as correlations"
    marked = marked_cells(result)

    def labelled(M: Array) -> pd.DataFrame:
        return pd.DataFrame(M, result.labels, result.labels, copy=False)

    return [
        heatmap(labelled(before), title=title, limit=1),
        heatmap(labelled(after), title="Result", limit=1, locked=marked.locked, at_bound=marked.at_bound),
        heatmap(labelled(after - before), title="Change"),
    ]
