"""How near a matrix of each rank, or of each number of factors, can come."""

import pandas as pd
import plotly.graph_objects as go

from .style import AFTER, NEUTRAL, OTHER, axis, figure, line

MOST_TICKS = 20
# For each column: its name in the legend, its colour and its marker.
CURVES = {"factors": ("k factors", AFTER, "circle"), "rank": ("rank k", OTHER, "square")}


def rank_distances(table: pd.DataFrame, chosen: int | None = None) -> go.Figure:
    """The table from `distance_by_rank`, with a line at the k that is chosen."""
    traces = [
        line(
            table.index.to_numpy(),
            table[column].to_numpy(),
            name,
            colour,
            mode="lines+markers",
            marker={"symbol": symbol, "size": 8},
            hovertemplate="k = %{x}: %{y:.4g}",
        )
        for column, (name, colour, symbol) in CURVES.items()
    ]
    if chosen is not None:
        traces.append(line([chosen, chosen], [0, table.max(axis=None)], f"k = {chosen}", NEUTRAL, "dash"))
    across = axis("k, the number of factors", dtick=1 if len(table) <= MOST_TICKS else None)
    return figure(traces, xaxis=across, yaxis=axis("distance", rangemode="tozero"))
