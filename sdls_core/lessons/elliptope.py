"""All 3×3 correlation matrices as one solid, and three ways of getting back into it."""

from typing import Any

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, norm, vector
from ..cones import project
from ..correlation import calibrate, on_correlation_scale
from ..plots.style import AFTER, BEFORE, OTHER, VIOLATED
from .drawing import ball, segment, space_figure, surface
from .lesson import Controls, Lesson, Scene

START = (0.5, 1.0, 0.25)  # the paper's example
AXES = ("r₁₂", "r₁₃", "r₂₃")
ZOOM_MARGIN, CLOSEST_ZOOM = 1.2, 0.02


def three_repairs(cells: Array) -> dict[str, Array]:
    """The off-diagonal cells (1–2, 1–3, 2–3) of a 3×3 matrix after each way of repairing it."""
    above = np.triu_indices(3, 1)
    C = np.eye(3)
    C[above] = C.T[above] = cells
    return {
        "nearest": calibrate(C, min_eigenvalue=0, pars={"eps": 1e-10}).matrix[above],
        "clip and rescale": on_correlation_scale(project(C, {"s": 3}).reshape(3, 3))[above],
        "shrink to identity": cells / (1 - min(np.linalg.eigvalsh(C)[0], 0)),
    }


def _boundary(alpha: Array, beta: Array) -> Array:
    """(cos α, cos β, cos(α + β)): the correlations of three unit vectors that lie in one plane."""
    a, b = np.meshgrid(alpha, beta)
    return np.stack([np.cos(a), np.cos(b), np.cos(a + b)], axis=-1)


def _boundary_near(centre: Array, reach: float) -> Array:
    alpha, beta = (np.arccos(np.clip(middle + np.linspace(-reach, reach, 13), -1, 1)) for middle in centre[:2])
    on_top = centre[2] > centre[0] * centre[1]
    return _boundary(alpha, -beta if on_top else beta)


def elliptope(cells: Any = START, zoom: bool = False) -> go.Figure:
    """Lesson 3: all 3×3 correlation matrices, and three repairs of the one with these cells (1–2, 1–3, 2–3)."""
    z = vector(cells, "cells")
    repairs = three_repairs(z)
    if zoom:
        centre = repairs["nearest"]
        reach = max(ZOOM_MARGIN * max(norm(z - repaired) for repaired in repairs.values()), CLOSEST_ZOOM)
        boundary = _boundary_near(centre, reach)
    else:
        centre, reach = np.zeros(3), 1.1
        boundary = _boundary(np.linspace(0, np.pi, 19), np.linspace(-np.pi, np.pi, 37))
    traces = [surface(boundary), ball(z, "input", BEFORE)]
    for (name, repaired), colour in zip(repairs.items(), (AFTER, OTHER, VIOLATED)):
        traces += [segment(z, repaired, colour), ball(repaired, name, colour)]
    return space_figure(traces, AXES, centre, reach, eye=(1.9, 0.75, 0.75))


def show(controls: Controls) -> Scene:
    with controls.side_by_side():
        sliders = zip(AXES, ("r12", "r13", "r23"), START)
        cells = np.array([controls.slider(label, key, -1.0, 1.0, start) for label, key, start in sliders])
    zoom = controls.toggle("Zoom in on the repairs", "zoom")
    # Each cell stands twice in its matrix.
    distances = [f"{name} **{np.sqrt(2) * norm(cells - other):.4f}**" for name, other in three_repairs(cells).items()]
    return Scene(elliptope(cells, zoom), f"Distance from the input: {', '.join(distances)}.")


LESSON = Lesson(
    title="The elliptope: all 3×3 correlation matrices",
    task="The paper's example lies just outside. Zoom in on its three repairs. Then set r₂₃ to −1 and compare again.",
    notice="All three repairs reach the surface, but only the nearest leaves the input along the surface's normal. "
    "Shrinking heads for the centre and moves every entry.",
    formula=r"1 + 2\,r_{12}r_{13}r_{23} - r_{12}^2 - r_{13}^2 - r_{23}^2 \ge 0, \qquad |r_{ij}| \le 1",
    question="The example has r₁₃ = 1. Which values of r₂₃ would make it valid?",
    answer="Only r₂₃ = r₁₂ = 0.5. Variables 1 and 3 are then the same, so they must correlate alike with variable 2. "
    "These matrices form a straight edge of the solid.",
    show=show,
)
