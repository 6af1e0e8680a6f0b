"""A point splits into its projection onto a cone and its part in the polar cone."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, norm, scalar, vector
from ..plots.style import AFTER, BEFORE, NEUTRAL, VIOLATED, Spec
from ..solver import check_problem, solve
from .drawing import coordinates, dot, equal_axes, lesson_figure, path, region
from .lesson import Controls, Drag, Lesson, Scene
from .trail import EXACT

START = (2.2, 0.8)
REACH = (3.8, 2.6)  # of the point, just inside the figure's edges
BEYOND_THE_EDGE = 12
RIGHT_ANGLE_SIZE, VISIBLE_LENGTH = 0.28, 1e-6


def wedge_projection(point: Array, half_angle: float) -> Array:
    """Project onto the plane cone within `half_angle` degrees of the upward axis.

    A narrow wedge is a flat slice through the tip of the second-order cone. A wide one is the polar of a narrow one.
    """
    if half_angle > 45:
        return point + wedge_projection(-point, 90 - half_angle)
    tilt = np.arccos(min(np.tan(np.radians(half_angle)) ** 2, 1)) / 2
    frame = np.array([[0, 0, 1], [np.cos(tilt), np.sin(tilt), 0]])
    x, _, _ = solve(check_problem([-np.sin(tilt), np.cos(tilt), 0], 0, point @ frame, {"q": 3}), EXACT)
    return frame @ x


def _wedge(half_angle: float, up: int) -> list[tuple[float, float]]:
    turns = np.linspace(-half_angle, half_angle, 9)
    return [(0, 0), *zip(BEYOND_THE_EDGE * np.sin(turns), BEYOND_THE_EDGE * up * np.cos(turns)), (0, 0)]


def _right_angles(p: Array, q: Array) -> list[Spec]:
    if min(norm(p), norm(q)) <= VISIBLE_LENGTH:
        return []
    side = min(RIGHT_ANGLE_SIZE, norm(p), norm(q))
    along, out = side * p / norm(p), side * q / norm(q)
    return [
        path([along, along + out, out], "", NEUTRAL, width=2),
        path([p - along, p - along + out, p + out], "", NEUTRAL, width=2),
    ]


def plane_cone(point: Any = START, half_angle: float = 30) -> go.Figure:
    """Lesson 1: a point, its projection onto a cone in the plane, and its part in the polar cone."""
    z, angle = vector(point, "point"), np.radians(scalar(half_angle, "half_angle", 1, 89))
    p = wedge_projection(z, half_angle)
    q = z - p
    traces = [
        region(_wedge(angle, up=1), "cone K", AFTER),
        region(_wedge(np.pi / 2 - angle, up=-1), "polar cone", NEUTRAL),
        path([p, z, q], "", NEUTRAL, "dot", 2),
        path([(0, 0), p], "", AFTER, width=5),
        path([(0, 0), q], "", VIOLATED, width=5),
        *_right_angles(p, q),
        dot(z, "z", BEFORE, 30),
        dot(p, "projection p", AFTER),
        dot(q, "polar part z − p", VIOLATED, 13),
    ]
    return lesson_figure(traces, **equal_axes("", "", [-4, 4], [-2.75, 2.75]))


def show(controls: Controls) -> Scene:
    angle = controls.slider("Half-angle of the cone, in degrees", "angle", 5, 85, start=30, step=1)
    with controls.side_by_side():
        x = controls.slider("z₁", "x", -REACH[0], REACH[0], START[0], step=0.01)
        y = controls.slider("z₂", "y", -REACH[1], REACH[1], START[1], step=0.01)
    z = np.array([x, y])
    p = wedge_projection(z, angle)
    figure = plane_cone(z, angle)
    caption = f"p = {coordinates(p)}, z − p = {coordinates(z - p)}, and their inner product is {abs(p @ (z - p)):.2f}."
    z_trace = len(figure.data) - 3  # the three dots come last
    return Scene(figure, caption, drag=Drag(z_trace, keys=("x", "y"), reach=REACH))


LESSON = Lesson(
    title="The nearest point in a cone",
    task="Drag the orange point z once round the tip of the cone.",
    notice="The projection p and the remainder z − p always meet at a right angle. Inside the cone nothing remains; "
    "inside the polar cone nothing is kept.",
    formula=r"z = p_K(z) + p_{K^\circ}(z), \qquad \langle p_K(z),\, p_{K^\circ}(z) \rangle = 0",
    question="If z moves twice as far from the tip, what happens to p?",
    answer="It doubles too. A cone looks the same at every scale, so p(tz) = t·p(z) for every t ≥ 0.",
    show=show,
)
