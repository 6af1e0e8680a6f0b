"""The lessons' flat figures. Their axes are equal wherever an angle or a distance matters."""

from functools import cache
from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, norm, scalar, vector
from ..teaching import lessons
from .runs import LEFT, RIGHT, SECOND
from .style import AFTER, BEFORE, LOG_AXIS, NEUTRAL, OTHER, VIOLATED, Spec, axis, dots, faint, figure, line

TYPE = 17  # large enough for a projector
MOST_ROUNDS = 40
TURN = np.linspace(0, 2 * np.pi, 121)


def lesson_figure(traces: list[Spec], **layout: Any) -> go.Figure:
    return figure(traces, 500, font={"size": TYPE}, legend={"font": {"size": TYPE}}, uirevision="lesson", **layout)


def _equal_axes(across: str, up: str, x: list[float], y: list[float], **more: Any) -> Spec:
    shared = {"constrain": "domain", "showgrid": False, "zeroline": False}
    return {
        "xaxis": axis(across, TYPE, range=x, **shared, **more),
        "yaxis": axis(up, TYPE, range=y, scaleanchor="x", **shared),
    }


def _path(points: Any, name: str, colour: str, dash: str = "solid", width: float = 3, **more: Any) -> Spec:
    x, y = np.asarray(points, dtype=float).T.tolist()
    return line(x, y, name, colour, dash, width, **more)


def _steps(points: Array, name: str, colour: str) -> Spec:
    return _path(points, name, colour, mode="lines+markers", marker={"size": [8] * (len(points) - 1) + [15]})


def _region(corners: Any, name: str, colour: str) -> Spec:
    return _path(corners, name, colour, width=1.5, fill="toself", fillcolor=faint(colour, 0.16), hoverinfo="skip")


def _point(point: Any, name: str, colour: str, size: float = 17, symbol: str = "circle", **more: Any) -> Spec:
    return dots([float(point[0])], [float(point[1])], name, colour, size, symbol, **more)


def plane_cone(point: Any = (2.2, 0.8), half_angle: float = 30) -> go.Figure:
    """Lesson 1: a point, its projection onto a cone in the plane, and its part in the polar cone."""
    z, angle = vector(point, "point"), np.radians(scalar(half_angle, "half_angle", 1, 89))
    p = lessons.wedge_projection(z, half_angle)
    q = z - p

    def wedge(half: float, up: int) -> list[tuple[float, float]]:
        return [(0, 0), *((12 * np.sin(turn), 12 * up * np.cos(turn)) for turn in np.linspace(-half, half, 9)), (0, 0)]

    traces = [
        _region(wedge(angle, 1), "cone K", AFTER),
        _region(wedge(np.pi / 2 - angle, -1), "polar cone", NEUTRAL),
        _path([p, z, q], "", NEUTRAL, "dot", 2),
        _path([(0, 0), p], "", AFTER, width=5),
        _path([(0, 0), q], "", VIOLATED, width=5),
    ]
    if min(norm(p), norm(q)) > 1e-6:
        side = min(0.28, norm(p), norm(q))
        along, out = side * p / norm(p), side * q / norm(q)
        traces += [
            _path([along, along + out, out], "", NEUTRAL, width=2),
            _path([p - along, p - along + out, p + out], "", NEUTRAL, width=2),
        ]
    traces += [
        _point(z, "z", BEFORE, 30),
        _point(p, "projection p", AFTER),
        _point(q, "polar part z − p", VIOLATED, 13),
    ]
    return lesson_figure(traces, **_equal_axes("", "", [-4, 4], [-2.75, 2.75]))


def alternating(step: int = MOST_ROUNDS, dykstra: bool = True) -> go.Figure:
    """Lesson 4: alternating projections and Dykstra's method after `step` rounds, seen within the cutting plane."""
    step = int(scalar(step, "step", 0, MOST_ROUNDS, whole=True))
    plain, corrected, nearest = (points @ lessons.CUT_AXES.T for points in lessons.alternating_paths(MOST_ROUNDS))
    rays = np.column_stack([np.ones_like(TURN), np.cos(TURN), np.sin(TURN)])
    ellipse = rays * (lessons.CUT.b / (rays @ lessons.CUT_NORMAL))[:, None] @ lessons.CUT_AXES.T
    circle = plain[0] + norm(nearest - plain[0]) * np.column_stack([np.cos(TURN), np.sin(TURN)])
    traces = [
        _region(ellipse, "cone ∩ plane", AFTER),
        _path(circle, "as near to c as the nearest point", NEUTRAL, "dot", 2),
        _steps(plain[: step + 1], "alternating", VIOLATED),
        *[_steps(corrected[: step + 1], "Dykstra", OTHER)] * bool(dykstra),
        _point(plain[0], "c", BEFORE),
        _point(nearest, "nearest", AFTER, 20, "circle-open"),
    ]
    return lesson_figure(traces, **_equal_axes("", "", [-1.8, 4.4], [-0.4, 4.3]))


@cache
def _dual_curve() -> tuple[Array, Array]:
    ys = np.linspace(-5, 2, 141)
    return ys, lessons.dual_at(lessons.LINE, ys[:, None])[0]


def dual_slope(y: float = 1.0) -> go.Figure:
    """Lesson 5: one multiplier y moves x(y), and the residual of x(y) is the slope of f."""
    y, (A, b, c, _) = scalar(y, "y", -100, 100), lessons.LINE
    (value,), ((slope,),), (x,) = lessons.dual_at(lessons.LINE, np.array([[y]]))
    a, reach = A[0], np.array([-1.0, 1.0])
    traces = [
        _region([(0, 0), (9, 0), (9, 9), (0, 9), (0, 0)], "K", AFTER),
        _path(b * a + 9 * np.outer(reach, [-a[1], a[0]]), "Ax = b", OTHER),
        _path([c, c + y * a, x], "", NEUTRAL, "dot", 2),
        _path([x, x - slope * a], "residual = slope", VIOLATED, width=5),
        _point(c, "c", BEFORE),
        _point(c + y * a, "c + Aᵀy", BEFORE, 15, "circle-open"),
        _point(x, "x(y)", AFTER),
        line(*_dual_curve(), "", NEUTRAL, width=3, **SECOND),
        line(y + reach, value + slope * reach, "", VIOLATED, width=5, **SECOND),
        _point((y, value), "", AFTER, **SECOND),
    ]
    return lesson_figure(
        traces,
        **_equal_axes("x₁", "x₂", [-0.6, 4], [-3, 2.4], **LEFT),
        xaxis2=axis("y", TYPE, **RIGHT, anchor="y2", range=[-5, 2]),
        yaxis2=axis("f(y)", TYPE, anchor="x2", range=[2, 7.5]),
    )


@cache
def _race_contours() -> Spec:
    ys = np.vstack([trail.y for trail in lessons.race().values()])
    across, up = (np.linspace(low - 1.2, high + 1.2, 41) for low, high in zip(ys.min(axis=0), ys.max(axis=0)))
    f = lessons.dual_at(lessons.RACE, np.array([(one, other) for other in up for one in across]))[0]
    # The square root spaces the contours of a bowl evenly.
    heights = np.sqrt(np.maximum(f - lessons.race()["newton"].info.f, 0)).reshape(41, 41)
    style = {"contours": {"coloring": "lines"}, "colorscale": [[0, NEUTRAL], [1, NEUTRAL]], "showscale": False}
    return {"type": "contour", "x": across, "y": up, "z": heights, "ncontours": 24, "hoverinfo": "skip", **style}


def dual_race(step: int = MOST_ROUNDS) -> go.Figure:
    """Lesson 5: three methods after `step` iterations, over the contours of f."""
    step, contours = int(scalar(step, "step", 0, whole=True)), _race_contours()
    traces = [contours]
    for (method, trail), colour in zip(lessons.race().items(), (VIOLATED, BEFORE, AFTER)):
        done = f": done in {trail.info.iterations}" if step >= trail.info.iterations else ""
        traces.append(_steps(trail.y[: step + 1], method + done, colour))
    traces.append(_point(lessons.race()["newton"].y[-1], "minimum", OTHER, 22, "circle-open"))
    return lesson_figure(traces, **_equal_axes("y₁", "y₂", contours["x"][[0, -1]], contours["y"][[0, -1]]))


def sliding_plane(offset: float = 1.0, reg: float = 0.0, eps: float = 1e-8, step: int | None = None) -> go.Figure:
    """Lesson 6: a constraint that cuts (offset < 1), touches (1) or misses the cone, and what y then does."""
    trail = lessons.sliding_plane(offset, reg, eps)
    whole, shown = trail.info.history, slice(None if step is None else step + 1)
    history = whole.iloc[shown]
    traces = [
        _region(np.column_stack([np.cos(TURN), np.sin(TURN)]), "K at t = 1", AFTER),
        _path([(offset, -3), (offset, 3)], "Ax = b", OTHER),
        _point((0.2, 1.3), "c", BEFORE),
        _steps(trail.x[shown, 1:], "x(y)", AFTER),
        line(history.k[1:], history.y_norm[1:], "‖y‖", BEFORE, width=4, **SECOND),
        line(history.k, np.maximum(history.residual, 1e-16), "residual", VIOLATED, width=4, **SECOND),
        line([0, len(whole)], [whole.tolerance[0]] * 2, "tolerance", NEUTRAL, "dash", **SECOND),
    ]
    return lesson_figure(
        traces,
        **_equal_axes("w₁", "w₂", [-1.2, 1.6], [-1.3, 1.6], **LEFT),
        xaxis2=axis("iteration", TYPE, **RIGHT, anchor="y2", range=[0, len(whole)]),
        yaxis2=axis("", TYPE, **LOG_AXIS, anchor="x2", range=[-13, 10]),
    )
