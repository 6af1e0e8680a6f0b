"""Figures about a solve: its problem, its progress and its spectrum."""

import math
from collections.abc import Mapping
from itertools import cycle, groupby
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from ..arrays import Array
from ..cones.cone import PART_NAMES, as_cone, parts
from ..errors import InputError
from .style import AFTER, BEFORE, LOG_AXIS, NEUTRAL, SERIES, VIOLATED, Spec, axis, dots, faint, figure, line, text

MOST_POINTS = 400
LEFT: Spec = {"domain": [0, 0.43]}
RIGHT: Spec = {"domain": [0.57, 1]}
SECOND: Spec = {"xaxis": "x2", "yaxis": "y2"}


def _iteration_axis(last: int, **more: Any) -> Spec:
    return axis("iteration", **({"dtick": 1} if last < 8 else {}), **more)


def _curve(history: pd.DataFrame, column: str, name: str, colour: str, **more: Any) -> Spec:
    values = history[column].to_numpy()
    values = values if column == "f" else np.maximum(values, 1e-17)  # zero has no place on a log axis
    mode = "lines+markers" if len(history) < 60 else "lines"
    return line(history.k.to_numpy(), values, name, colour, mode=mode, **more)


def convergence(history: pd.DataFrame) -> go.Figure:
    """The value being minimised and the residual at each iteration, from `info.history`."""
    stages = list(history.groupby((history.stage != history.stage.shift()).cumsum()))
    colours = dict(zip(history.stage.unique(), cycle(SERIES)))
    traces = [line(history.k.to_numpy(), history.tolerance.to_numpy(), "tolerance", NEUTRAL, "dash", **SECOND)]
    for _, part in stages:
        stage = part.stage.iloc[0]
        is_new = len(colours) > 1 and all(trace["name"] != stage for trace in traces)
        traces += [
            _curve(part, "f", stage * is_new, colours[stage]),
            _curve(part, "residual", "", colours[stage], **SECOND),
        ]
    last = len(history)
    return figure(
        traces,
        xaxis=_iteration_axis(last, **LEFT),
        yaxis=axis(next(iter(colours)) if len(colours) == 1 else "value of each stage"),
        xaxis2=_iteration_axis(last, **RIGHT, anchor="y2"),
        yaxis2=axis("residual", **LOG_AXIS, anchor="x2"),
    )


def compare_runs(histories: Mapping[str, pd.DataFrame]) -> go.Figure:
    """The true residual and ‖y‖ of several runs, by name. The tolerance drawn is the first run's."""
    traces, last = [], max(map(len, histories.values()))
    for (name, history), colour in zip(histories.items(), cycle(SERIES)):
        traces.append(_curve(history, "residual", text(name, 90), colour, legendgroup=name))
        traces.append(_curve(history[history.y_norm > 0], "y_norm", "", colour, legendgroup=name, **SECOND))
    tolerance = next(iter(histories.values())).tolerance.iloc[-1]
    return figure(
        [*traces, line([0, last - 1], [tolerance] * 2, "tolerance", NEUTRAL, "dash")],
        height=380,
        xaxis=_iteration_axis(last, **LEFT),
        yaxis=axis("true residual", **LOG_AXIS),
        xaxis2=_iteration_axis(last, **RIGHT, anchor="y2"),
        yaxis2=axis("‖y‖", **LOG_AXIS, anchor="x2"),
    )


def spectrum(before: Any, after: Any = None, *, span: Any = None) -> go.Figure:
    """Eigenvalues before and after projection; without `after`, they are clipped at zero.

    The axis is logarithmic on both sides of zero, so 50 and −0.001 both show. It is fitted to the values in
    `span`, which lets a replay keep it still.
    """
    before = np.sort(np.asarray(before, dtype=float))
    after = np.maximum(before, 0) if after is None else np.sort(np.asarray(after, dtype=float))
    span = before if span is None else np.asarray(span, dtype=float)
    top = max(np.abs(span).max(), np.abs(after).max()) or 1.0
    nearest_negative = -span[span < -1e-11 * top].max(initial=-top)
    linear = 10.0 ** math.floor(math.log10(max(min(nearest_negative, top / 10), -span.min() / 1e3)) - 0.5)

    def stretch(values: Any) -> Array:
        return np.arcsinh(np.asarray(values) / linear)

    n, negative = len(before), before < -1e-12 * top
    edges = np.concatenate([np.arange(60), n - 1 - np.arange(60), negative.sum() + np.arange(-30, 30)])
    shown = np.unique(np.clip(np.concatenate([edges, np.linspace(0, n - 1, MOST_POINTS - 180).astype(int)]), 0, n - 1))
    size = 13 if n <= 30 else 8

    def points(values: Array, at: Array, name: str, colour: str, size: float, symbol: str) -> Spec:
        hover = {"customdata": values[at], "hovertemplate": "%{customdata:.5g}"}
        return dots(at + 1, stretch(values[at]), name, colour, size, symbol, **hover)

    decades = np.arange(round(math.log10(linear)) + 1, math.ceil(math.log10(top)) + 1)
    powers = 10.0 ** decades[:: -(-len(decades) // 5)]
    ticks = [*-powers[::-1], 0, *powers]
    low, high = stretch([min(span.min(), 0), max(span.max(), after.max(), 0)])
    scale: Spec = {"tickvals": stretch(ticks), "ticktext": [f"{tick:g}".replace("-", "−") for tick in ticks]}
    return figure(
        [
            points(before, shown[~negative[shown]], "before", BEFORE, size, "circle-open"),
            points(before, shown[negative[shown]], "before, negative", VIOLATED, size, "x"),
            points(after, shown, "after", AFTER, size / 2, "circle"),
        ],
        xaxis=axis("eigenvalue number, smallest first", showgrid=False, **({"dtick": 1} if n <= 12 else {})),
        yaxis=axis("eigenvalue (log scale both ways)", range=[low - 0.9, high + 0.9], zerolinecolor=NEUTRAL, **scale),
    )


def cone_strip(K: Any) -> go.Figure:
    """Which entries of x belong to which part of K."""
    K, traces = as_cone(K), []
    for field, group in groupby(parts(K), key=lambda part: part.field):
        found = [(part.entries.start, part.entries.stop) for part in group]
        starts, stops = np.array(found if len(found) <= 60 else [(found[0][0], found[-1][1])]).T
        spans = [f"x[{start}:{stop}]" for start, stop in zip(starts, stops)]
        marker = {"color": SERIES[list(PART_NAMES).index(field)], "line": {"width": 1, "color": "white"}}
        bars = {
            "type": "bar",
            "orientation": "h",
            "base": starts,
            "x": stops - starts,
            "y": 0 * starts,
            "marker": marker,
        }
        name = PART_NAMES[field] + (f" ({len(found):,} blocks)" if len(found) > 1 else "")
        labels: Spec = {
            "text": spans,
            "textposition": "inside",
            "insidetextanchor": "middle",
            "textangle": 0,
            "textfont": {"color": "black"},
        }
        traces.append(bars | labels | {"name": name, "hoverinfo": "text+name", "hovertext": spans})
    hidden = {"visible": False, "fixedrange": True}
    margin = {"l": 0, "r": 0, "t": 50, "b": 0}
    return figure(
        traces,
        100,
        barmode="overlay",
        showlegend=True,
        margin=margin,
        xaxis=hidden | {"range": [0, K.size]},
        yaxis=hidden,
    )


def certificate(d: Any) -> go.Figure:
    """The weight of each row of A in a proof of infeasibility; of many rows, the 60 heaviest."""
    d = np.abs(d) if np.iscomplexobj(d) else np.asarray(d)
    rows = np.sort(np.argsort(-np.abs(d))[:60])
    bars = {"type": "bar", "x": list(map(str, rows)), "y": d[rows], "marker": {"color": VIOLATED}}
    return figure([bars], 240, xaxis=axis("row of A", type="category"), yaxis=axis("d"))


def sweep_map(table: pd.DataFrame, column: str = "iterations") -> go.Figure:
    """ "iterations", "residual" or "error" from `sweep`, over eps and reg. A cross marks a run that failed."""
    titles = {"iterations": "Iterations", "residual": "True residual", "error": "Distance from the reference"}
    if column not in titles:
        raise InputError(f"column is {column!r}. Choose one of {', '.join(titles)}.")
    values, status = (
        table.pivot_table(name, "reg", "eps", "first", dropna=False).iloc[:, ::-1] for name in (column, "status")
    )
    failed = status.isin(["max_iterations", "stalled", "infeasible"]).to_numpy()
    numbers = values.to_numpy(dtype=float)
    figures = [
        ["" if np.isnan(v) else f"{v:.0f}" if column == "iterations" else f"{v:.0e}" for v in row] for row in numbers
    ]
    cells = {
        "type": "heatmap",
        "z": np.log10(np.maximum(numbers, 1 if column == "iterations" else 1e-16)),
        "x": [f"{eps:.0e}" for eps in values.columns],
        "y": [f"{reg:.0e}" if reg else "0" for reg in values.index],
        "text": np.char.add(np.where(failed, "✕ ", ""), figures),
        "customdata": status.fillna("").to_numpy(),
        "texttemplate": "%{text}",
        "textfont": {"size": 11},
        "hovertemplate": "eps %{x}, reg %{y}<br>%{text} (%{customdata})<extra></extra>",
        "colorscale": [[0, faint(AFTER, 0.08)], [1, faint(AFTER, 0.85)]],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
    }
    sides = {
        name + "axis": axis(title, type="category", showgrid=False) for name, title in (("x", "eps"), ("y", "reg"))
    }
    return figure([cells], 320, title={"text": titles[column], "font": {"size": 14}, "x": 0}, **sides)
