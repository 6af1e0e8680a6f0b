"""The progress of a solve."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from .style import LEFT, LOG_AXIS, NEUTRAL, RIGHT, SECOND, SERIES, Spec, axis, figure, line, text

SHORT_RUN = 8  # iterations, below which Plotly would put ticks between them
MOST_MARKERS = 60
SMALLEST_SHOWN = 1e-17  # zero has no place on a log axis
LONGEST_NAME = 90
# Three panels side by side, and what puts a trace in the third.
THIRDS: tuple[Spec, ...] = ({"domain": [0, 0.26]}, {"domain": [0.37, 0.63]}, {"domain": [0.74, 1]})
THIRD: Spec = {"xaxis": "x3", "yaxis": "y3"}


def _iteration_axis(iterations: int, **more: Any) -> Spec:
    if iterations < SHORT_RUN:
        more["dtick"] = 1
    return axis("iteration", **more)


def _curve(history: pd.DataFrame, values: pd.Series, name: str, colour: str, **more: Any) -> Spec:
    mode = "lines+markers" if len(history) < MOST_MARKERS else "lines"
    return line(history.k.to_numpy(), values.to_numpy(), name, colour, mode=mode, **more)


def _log_curve(history: pd.DataFrame, values: pd.Series, name: str, colour: str, **more: Any) -> Spec:
    return _curve(history, values.clip(lower=SMALLEST_SHOWN), name, colour, **more)


def convergence(history: pd.DataFrame) -> go.Figure:
    """The value being minimised and the residual at each iteration, from `info.history`."""
    colours = dict(zip(history.stage.unique(), cycle(SERIES)))
    to_name = set(colours) if len(colours) > 1 else set()  # each stage gets one entry in the legend
    traces = [line(history.k.to_numpy(), history.tolerance.to_numpy(), "tolerance", NEUTRAL, "dash", **SECOND)]
    changes_of_stage = (history.stage != history.stage.shift()).cumsum()
    for _, part in history.groupby(changes_of_stage):
        stage = part.stage.iloc[0]
        traces.append(_curve(part, part.f, stage if stage in to_name else "", colours[stage]))
        traces.append(_log_curve(part, part.residual, "", colours[stage], **SECOND))
        to_name.discard(stage)
    return figure(
        traces,
        xaxis=_iteration_axis(len(history), **LEFT),
        yaxis=axis(next(iter(colours)) if len(colours) == 1 else "value of each stage"),
        xaxis2=_iteration_axis(len(history), **RIGHT, anchor="y2"),
        yaxis2=axis("residual", **LOG_AXIS, anchor="x2"),
    )


def compare_runs(histories: Mapping[str, pd.DataFrame], *, dual_value: bool = False) -> go.Figure:
    """The true residual, ‖y‖ and on request the dual value of several runs, by name. The tolerance is the first's."""
    traces, longest = [], max(map(len, histories.values()))
    for (name, history), colour in zip(histories.items(), cycle(SERIES)):
        moved = history[history.y_norm > 0]
        traces.append(_log_curve(history, history.residual, text(name, LONGEST_NAME), colour, legendgroup=name))
        traces.append(_log_curve(moved, moved.y_norm, "", colour, legendgroup=name, **SECOND))
        if dual_value:
            traces.append(_curve(history, history.f, "", colour, legendgroup=name, **THIRD))
    tolerance = next(iter(histories.values())).tolerance.iloc[-1]
    places = THIRDS if dual_value else (LEFT, RIGHT)
    axes = {
        "xaxis": _iteration_axis(longest, **places[0]),
        "yaxis": axis("true residual", **LOG_AXIS),
        "xaxis2": _iteration_axis(longest, **places[1], anchor="y2"),
        "yaxis2": axis("‖y‖", **LOG_AXIS, anchor="x2"),
    }
    if dual_value:
        axes["xaxis3"] = _iteration_axis(longest, **places[2], anchor="y3")
        axes["yaxis3"] = axis("dual value", anchor="x3", exponentformat="power")
    traces.append(line([0, longest - 1], [tolerance, tolerance], "tolerance", NEUTRAL, "dash"))
    return figure(traces, height=380, **axes)
