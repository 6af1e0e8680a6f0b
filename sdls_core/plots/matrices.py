"""Heatmaps that stay small whatever the size of the matrix."""

import math
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..arrays import Array
from ..correlation.matrix import real_values
from .style import AFTER, BEFORE, DIVERGING, dots, figure, text

MOST_CELLS = 125  # along a side
MOST_MARKS = 1500


def overview(M: Array, starts: Array) -> Array:
    """Each tile's entry of largest size, so that no extreme is averaged away. The diagonal would hide its tiles."""
    if len(starts) == len(M):
        return M
    M = M.astype(np.float32)
    np.fill_diagonal(M, np.nan)
    high, low = (pick.reduceat(pick.reduceat(M, starts, axis=1), starts) for pick in (np.fmax, np.fmin))
    return np.where(high >= -low, high, low)


def heatmap(
    matrix: Any,
    *,
    title: str = "",
    limit: float | None = None,
    locked: Array | None = None,
    at_bound: Array | None = None,
) -> go.Figure:
    """A square array or DataFrame, coloured from −`limit` to `limit`. The two Boolean matrices mark cells."""
    M = real_values(matrix, "matrix")
    n = len(M)
    labels = matrix.columns if isinstance(matrix, pd.DataFrame) else range(n)
    tile = -(-n // MOST_CELLS)
    starts: Array = np.arange(0, n, tile)
    z = overview(M, starts)
    names = [
        text(labels[at]) + (f" … {text(labels[min(at + tile, n) - 1])}" if tile > 1 else "") for at in range(0, n, tile)
    ]
    names = names if len(set(names)) == len(names) else [f"{name} ({at})" for at, name in enumerate(names)]
    limit = limit or float(np.nan_to_num(np.abs(z)).max()) or 1.0
    bar = {"thickness": 10, "outlinewidth": 0, "orientation": "h", "y": 1, "yanchor": "bottom", "tickformat": ".2~g"}
    cells = {"type": "heatmap", "z": z.astype(np.float32), "x": names, "y": names, "zmin": -limit, "zmax": limit}
    cells |= {"colorscale": DIVERGING, "hoverongaps": False, "hovertemplate": "%{y}<br>%{x}<br>%{z:.5g}<extra></extra>"}
    cells["colorbar"] = bar | {"tickvals": [-limit, 0, limit], "len": 0.8}
    traces = [cells | {"xgap": int(n <= 12), "ygap": int(n <= 12), "opacity": 0.65 if n <= 6 else 1}]
    if n <= 6:  # as a trace of its own, the text takes the page's colour
        digits = min(max(2, 1 - math.floor(math.log10(limit))), 3)
        figures = [f"{round(value, digits) + 0:.{digits}f}".replace("nan", "?") for value in z.ravel()]
        places = {"x": names * n, "y": np.repeat(names, n), "hoverinfo": "skip", "showlegend": False}
        if limit >= 0.005:
            traces.append({"type": "scatter", "mode": "text", "text": figures, "textfont": {"size": 10}} | places)
    for marked, name, colour, symbol in (
        (locked, "locked", AFTER, "square-open"),
        (at_bound, "at a bound", BEFORE, "diamond-open"),
    ):
        if marked is not None and marked.any():
            rows, columns = np.nonzero(np.logical_or.reduceat(np.logical_or.reduceat(marked, starts, axis=1), starts))
            some = slice(None, None, -(-len(rows) // MOST_MARKS))
            x, y = ([names[at] for at in side[some]] for side in (columns, rows))
            traces.append(dots(x, y, name, colour, max(min(210 / len(z), 30), 2), symbol, hoverinfo="skip"))
    # Many labels would leave no room for the cells: then the axes count variables, and hovering names them.
    ticks = range(0, len(starts), 1 if n <= 12 else -(-len(starts) // 5))
    marks = [text(labels[at], 13) if n <= 12 else str(at * tile) for at in ticks]
    side = {"type": "category", "showgrid": False, "automargin": True, "constrain": "domain", "tickfont": {"size": 11}}
    side |= {"tickvals": list(ticks), "ticktext": marks}
    return figure(
        traces,
        height=340,
        title={
            "text": text(title) + f" ({tile}×{tile} tiles, extremes)" * (tile > 1),
            "font": {"size": 14},
            "x": 0,
            "y": 0.92,
            "yanchor": "top",
        },
        margin={"l": 5, "r": 5, "t": 95, "b": 30},
        legend={"yref": "container", "y": 0},
        xaxis=side | {"tickangle": -50 * (max(map(len, marks)) > 4), "range": [-0.5, len(z) - 0.5]},
        yaxis=side | {"range": [len(z) - 0.5, -0.5], "scaleanchor": "x", "constraintoward": "top"},
    )
