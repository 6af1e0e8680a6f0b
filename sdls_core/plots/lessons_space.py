"""The lessons' figures in three dimensions."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, norm, vector
from ..errors import InputError
from ..teaching import lessons
from .lessons_plane import TYPE, lesson_figure
from .style import AFTER, BEFORE, NEUTRAL, OTHER, VIOLATED, Spec, axis

AXES = {"orthant": ("x₁", "x₂", "x₃"), "second-order": ("w₁", "w₂", "t"), "semidefinite": ("X₁₁", "√2·X₁₂", "X₂₂")}


def _surface(points: Array) -> Spec:
    """A grid of points as triangles. Plotly's own surface trace resamples its grid, which is slow to redraw."""
    rows, columns, _ = points.shape
    x, y, z = points.reshape(-1, 3).T.astype(np.float32)
    corner = np.arange(rows * columns).reshape(rows, columns)[:-1, :-1].ravel()
    triangles = {
        "i": np.concatenate([corner, corner]),
        "j": np.concatenate([corner + 1, corner + columns + 1]),
        "k": np.concatenate([corner + columns + 1, corner + columns]),
    }
    paint = {"color": AFTER, "opacity": 0.4, "lighting": {"ambient": 0.6, "diffuse": 0.8, "specular": 0.3}}
    return {"type": "mesh3d", "x": x, "y": y, "z": z, "hoverinfo": "skip"} | triangles | paint


def _marks(points: Any, name: str, colour: str, **style: Any) -> Spec:
    x, y, z = np.atleast_2d(points).T.tolist()
    look = style or {"mode": "markers", "marker": {"color": colour, "size": 7}}
    return {"type": "scatter3d", "x": x, "y": y, "z": z, "name": name, "showlegend": bool(name), **look}


def _segment(start: Array, end: Array, colour: str) -> Spec:
    return _marks([start, end], "", colour, mode="lines", line={"color": colour, "width": 6})


def _scene(traces: list[Spec], titles: tuple[str, ...], centre: Array, reach: float, eye: Array) -> go.Figure:
    """A cube, so that right angles look right."""
    scene: Spec = {
        "aspectmode": "cube",
        "camera": {"eye": dict(zip("xyz", map(float, eye))), "center": {"x": 0, "y": 0, "z": -0.17}},
        "uirevision": "lesson",
    }
    for side, title, middle in zip("xyz", titles, centre):
        text = {"title": {"text": title, "font": {"size": TYPE}}, "tickfont": {"size": 13}, "nticks": 5}
        scene[side + "axis"] = text | {"range": [middle - reach, middle + reach], "showspikes": False}
    return lesson_figure(traces, scene=scene, margin={"l": 0, "r": 0, "t": 40, "b": 0})


def _boundary(cone: str) -> list[Array]:
    if cone == "orthant":
        square = 2.2 * np.array([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]])
        return [np.roll(square, turn, axis=-1) for turn in range(3)]
    turn = np.linspace(0, 2 * np.pi, 49)
    rim = np.column_stack([np.cos(turn), np.sin(turn), np.ones_like(turn)])
    if cone == "semidefinite":  # the same rim, turned by 45°
        rim = rim @ np.array([[1, 0, -1], [0, lessons.ROOT2, 0], [1, 0, 1]]) / lessons.ROOT2
    return [np.linspace(0, 1.7, 3)[:, None, None] * rim]


def _projected(cone: str, point: Any) -> tuple[Array, Array, Array]:
    z = vector(point, "point")
    if cone not in AXES or len(z) != 3:
        raise InputError(f"Give one of the cones {', '.join(AXES)} and a point with 3 coordinates.")
    return z, *lessons.space_projection(cone, z)


def space_cone(cone: str = "second-order", point: Any = (1.5, -1.0, -0.3)) -> go.Figure:
    """Lesson 2: a point and its projection onto the "orthant", the "second-order" or the "semidefinite" cone."""
    z, p, _ = _projected(cone, point)
    traces = [*map(_surface, _boundary(cone)), _segment(0 * p, p, AFTER), _segment(p, z, VIOLATED)]
    traces += [_marks(z, "z", BEFORE), _marks(p, "projection", AFTER)]
    return _scene(traces, AXES[cone], np.full(3, 0.2), 2.25, np.array([-0.9, -1.9, 0.55]))


def space_spectrum(cone: str = "second-order", point: Any = (1.5, -1.0, -0.3)) -> go.Figure:
    """Lesson 2: the eigenvalues of that point and of its projection."""
    _, p, before = _projected(cone, point)
    after, names = lessons.space_projection(cone, p)[1], [f"λ{digit}" for digit in "₁₂₃"[: len(before)]]
    labels = {
        "type": "bar",
        "x": names,
        "texttemplate": "%{y:.1f}",
        "textposition": "outside",
        "textfont": {"size": 15},
    }
    bars = [
        labels | {"y": values.round(12) + 0, "name": name, "marker": {"color": colour}}
        for values, name, colour in ((before, "before", BEFORE), (after, "after", AFTER))
    ]
    return lesson_figure(bars, xaxis=axis("", TYPE), yaxis=axis("", TYPE, range=[-5, 5], zerolinecolor=NEUTRAL))


def elliptope(cells: Any = (0.5, 1.0, 0.25), zoom: bool = False) -> go.Figure:
    """Lesson 3: all 3×3 correlation matrices, and three repairs of the one with these cells (1–2, 1–3, 2–3)."""
    z = vector(cells, "cells")
    repairs = lessons.three_repairs(z)
    centre, reach = np.zeros(3), 1.1
    # The surface is (cos α, cos β, cos(α + β)): three unit vectors that lie in one plane.
    alpha, beta = np.linspace(0, np.pi, 19), np.linspace(-np.pi, np.pi, 37)
    if zoom:
        centre, reach = repairs["nearest"], max(1.2 * max(norm(z - cells) for cells in repairs.values()), 0.02)
        alpha, beta = (np.arccos(np.clip(middle + np.linspace(-reach, reach, 13), -1, 1)) for middle in centre[:2])
        beta = -beta if centre[2] > centre[0] * centre[1] else beta
    a, b = np.meshgrid(alpha, beta)
    traces = [_surface(np.stack([np.cos(a), np.cos(b), np.cos(a + b)], axis=-1)), _marks(z, "input", BEFORE)]
    for (name, repaired), colour in zip(repairs.items(), (AFTER, OTHER, VIOLATED)):
        traces += [_segment(z, repaired, colour), _marks(repaired, name, colour)]
    return _scene(traces, ("r₁₂", "r₁₃", "r₂₃"), centre, reach, np.array([1.9, 0.75, 0.75]))
