"""What the lessons draw with, mostly for Plotly. Axes are equal wherever an angle or a distance matters."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array
from ..plots.style import AFTER, Spec, axis, dots, faint, figure, line

TYPE_SIZE = 17  # large enough for a projector
_ANGLES = np.linspace(0, 2 * np.pi, 121)
UNIT_CIRCLE = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def lesson_figure(traces: list[Spec], **layout: Any) -> go.Figure:
    font = {"size": TYPE_SIZE}
    return figure(traces, height=500, font=font, legend={"font": font}, uirevision="lesson", **layout)


def lesson_axis(title: str, **more: Any) -> Spec:
    return axis(title, TYPE_SIZE, **more)


# In the plane


def equal_axes(across: str, up: str, x_range: Any, y_range: Any, **more: Any) -> Spec:
    shared = {"constrain": "domain", "showgrid": False, "zeroline": False}
    return {
        "xaxis": lesson_axis(across, range=x_range, **shared, **more),
        "yaxis": lesson_axis(up, range=y_range, scaleanchor="x", **shared),
    }


def path(points: Any, name: str, colour: str, dash: str = "solid", width: float = 3, **more: Any) -> Spec:
    x, y = np.asarray(points, dtype=float).T.tolist()
    return line(x, y, name, colour, dash, width, **more)


def steps(points: Array, name: str, colour: str) -> Spec:
    """A path with a dot at each step, and a large one at the last."""
    return path(points, name, colour, mode="lines+markers", marker={"size": [8] * (len(points) - 1) + [15]})


def region(corners: Any, name: str, colour: str) -> Spec:
    return path(corners, name, colour, width=1.5, fill="toself", fillcolor=faint(colour, 0.16), hoverinfo="skip")


def dot(point: Any, name: str, colour: str, size: float = 17, symbol: str = "circle", **more: Any) -> Spec:
    return dots([float(point[0])], [float(point[1])], name, colour, size, symbol, **more)


# In space


def facets(points: Array, inside: Any) -> Array:
    """A grid of points on a convex solid as four-sided facets, each anticlockwise when seen from outside."""
    corners = np.stack([points[:-1, :-1], points[:-1, 1:], points[1:, 1:], points[1:, :-1]], axis=2).reshape(-1, 4, 3)
    normals = np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    faces_inward = (normals * (corners.mean(axis=1) - inside)).sum(axis=1) < 0
    corners[faces_inward] = corners[faces_inward, ::-1]
    return corners.round(4)


def surface(points: Array) -> Spec:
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


def _in_space(points: Any, name: str) -> Spec:
    x, y, z = np.atleast_2d(points).T.tolist()
    return {"type": "scatter3d", "x": x, "y": y, "z": z, "name": name, "showlegend": bool(name)}


def ball(point: Array, name: str, colour: str) -> Spec:
    return _in_space(point, name) | {"mode": "markers", "marker": {"color": colour, "size": 7}}


def segment(start: Array, end: Array, colour: str) -> Spec:
    return _in_space([start, end], "") | {"mode": "lines", "line": {"color": colour, "width": 6}}


def space_figure(traces: list[Spec], titles: tuple[str, ...], centre: Array, reach: float, eye: Any) -> go.Figure:
    """A cube, so that right angles look right."""
    scene: Spec = {
        "aspectmode": "cube",
        "camera": {"eye": dict(zip("xyz", eye)), "center": {"x": 0, "y": 0, "z": -0.17}},
        "uirevision": "lesson",
    }
    for side, title, middle in zip("xyz", titles, centre):
        text = {"title": {"text": title, "font": {"size": TYPE_SIZE}}, "tickfont": {"size": 13}, "nticks": 5}
        scene[side + "axis"] = text | {"range": [middle - reach, middle + reach], "showspikes": False}
    return lesson_figure(traces, scene=scene, margin={"l": 0, "r": 0, "t": 40, "b": 0})
