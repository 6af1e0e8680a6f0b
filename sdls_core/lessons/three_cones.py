"""Three cones that fit in three dimensions. Projecting onto each only clips eigenvalues."""

from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, vector
from ..cones import Cone, Product
from ..errors import InputError
from ..plots.style import AFTER, BEFORE, NEUTRAL, VIOLATED, Spec
from .drawing import ball, coordinates, lesson_axis, lesson_figure, segment, space_figure, surface
from .lesson import Controls, Lesson, Scene

START = (1.5, -1.0, -0.3)
ROOT2 = np.sqrt(2)
_FLOOR = 2.2 * np.array([[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]])
_ANGLES = np.linspace(0, 2 * np.pi, 49)
_RIM = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES), np.ones_like(_ANGLES)])
_TURNED_RIM = _RIM @ np.array([[1, 0, -1], [0, ROOT2, 0], [1, 0, 1]]) / ROOT2  # by 45°
_HEIGHTS = np.linspace(0, 1.7, 3)[:, None, None]


class SpaceCone(NamedTuple):
    K: Cone
    axes: tuple[str, str, str]
    to_x: Array  # an isometry from the picture's axes
    faces: list[Array]  # grids of points on the boundary


CONES = {
    "orthant": SpaceCone(
        Cone(l=3), ("x₁", "x₂", "x₃"), np.eye(3), [np.roll(_FLOOR, turn, axis=-1) for turn in range(3)]
    ),
    "second-order": SpaceCone(
        Cone(q=[3]), ("w₁", "w₂", "t"), np.array([[0, 0, 1.0], [1, 0, 0], [0, 1, 0]]), [_HEIGHTS * _RIM]
    ),
    "semidefinite": SpaceCone(
        Cone(s=[2]),
        ("X₁₁", "√2·X₁₂", "X₂₂"),
        np.array([[1, 0, 0], [0, 1 / ROOT2, 0], [0, 1 / ROOT2, 0], [0, 0, 1]]),
        [_HEIGHTS * _TURNED_RIM],
    ),
}


def _projected(cone: str, point: Any) -> tuple[Array, Array]:
    """The projection in the picture's axes, and the point's eigenvalues."""
    z = vector(point, "point")
    if cone not in CONES or len(z) != 3:
        raise InputError(f"Give one of the cones {', '.join(CONES)} and a point with 3 coordinates.")
    projection = Product(CONES[cone].K).project(CONES[cone].to_x @ z)
    ((_, only_part),) = projection.parts
    return CONES[cone].to_x.T @ projection.point, np.sort(only_part.eigenvalues[0])


def space_cone(cone: str = "second-order", point: Any = START) -> go.Figure:
    """Lesson 2: a point and its projection onto the "orthant", the "second-order" or the "semidefinite" cone."""
    z = vector(point, "point")
    p, _ = _projected(cone, z)
    traces = [
        *map(surface, CONES[cone].faces),
        segment(np.zeros(3), p, AFTER),
        segment(p, z, VIOLATED),
        ball(z, "z", BEFORE),
        ball(p, "projection", AFTER),
    ]
    return space_figure(traces, CONES[cone].axes, centre=np.full(3, 0.2), reach=2.25, eye=(-0.9, -1.9, 0.55))


def _bars(eigenvalues: Array, name: str, colour: str) -> Spec:
    return {
        "type": "bar",
        "name": name,
        "x": ["λ₁", "λ₂", "λ₃"][: len(eigenvalues)],
        "y": eigenvalues.round(12) + 0.0,  # rounding error would print as −0.0
        "marker": {"color": colour},
        "texttemplate": "%{y:.1f}",
        "textposition": "outside",
        "textfont": {"size": 15},
    }


def space_spectrum(cone: str = "second-order", point: Any = START) -> go.Figure:
    """Lesson 2: the eigenvalues of that point and of its projection."""
    p, before = _projected(cone, point)
    _, after = _projected(cone, p)
    return lesson_figure(
        [_bars(before, "before", BEFORE), _bars(after, "after", AFTER)],
        xaxis=lesson_axis(""),
        yaxis=lesson_axis("", range=[-5, 5], zerolinecolor=NEUTRAL),
    )


def show(controls: Controls) -> Scene:
    cone = controls.choice("Cone", "cone", list(CONES), start="second-order")
    with controls.side_by_side():
        sliders = zip(CONES[cone].axes, "uvw", START)
        z = [controls.slider(label, key, -2.0, 2.0, start, step=0.1) for label, key, start in sliders]
    p, _ = _projected(cone, z)
    caption = f"The projection is {coordinates(p)}. Drag the picture to turn it."
    return Scene(space_cone(cone, z), caption, aside=space_spectrum(cone, z))


LESSON = Lesson(
    title="Three cones in space",
    task="For each cone, move the point until one bar is negative, and then until all are.",
    notice="Projecting only clips the negative bars to zero. The 2×2 semidefinite matrices are the second-order cone, "
    "turned by 45°.",
    formula=r"z = \sum_i \lambda_i e_i \quad\Longrightarrow\quad p(z) = \sum_i \max(\lambda_i, 0)\, e_i",
    question="Why does the semidefinite picture plot √2·X₁₂ rather than X₁₂?",
    answer="X₁₂ stands twice in the matrix, so it counts twice in a squared distance. With the factor √2, distances "
    "and right angles in the picture are the true ones.",
    show=show,
)
