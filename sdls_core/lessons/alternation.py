"""Alternating projections find some point of the intersection. With Dykstra's correction they find the nearest."""

from functools import cache
from typing import NamedTuple

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, norm, scalar
from ..cones import project
from ..plots.style import AFTER, BEFORE, NEUTRAL, OTHER, VIOLATED
from ..solver import check_problem, solve
from .drawing import UNIT_CIRCLE, dot, equal_axes, lesson_figure, path, region, steps
from .lesson import Animation, Controls, Lesson, Scene
from .trail import EXACT

ROUNDS = 40
# A plane that cuts the second-order cone in a long ellipse: its unit normal, two axes within it, and c on it.
_SLOPE = 0.93
NORMAL = np.array([1, -_SLOPE, 0]) / np.hypot(1, _SLOPE)
PLANE_AXES = np.array([[_SLOPE, 1, 0] / np.hypot(1, _SLOPE), [0, 0, 1]])
PROBLEM = check_problem(NORMAL, 0.25, 0.25 * NORMAL + np.array([-0.5, 4.0]) @ PLANE_AXES, {"q": 3})


class Paths(NamedTuple):
    """In the plane's own axes: where each round leaves the two methods, and the true nearest point."""

    plain: Array
    corrected: Array
    nearest: Array


@cache
def paths() -> Paths:
    A, b, c, K = PROBLEM

    def onto_plane(x: Array) -> Array:
        return x - A.T @ (A @ x - b)

    plain, corrected, correction = [c], [c], np.zeros(3)
    for _ in range(ROUNDS):
        plain.append(onto_plane(project(plain[-1], K)))
        in_cone = project(corrected[-1] + correction, K)
        correction += corrected[-1] - in_cone
        corrected.append(onto_plane(in_cone))
    nearest, _, _ = solve(PROBLEM, EXACT)
    return Paths(*(np.array(points) @ PLANE_AXES.T for points in (plain, corrected, nearest)))


def alternating(step: int = ROUNDS, dykstra: bool = True) -> go.Figure:
    """Lesson 4: alternating projections and Dykstra's method after `step` rounds, seen within the cutting plane."""
    step = int(scalar(step, "step", 0, ROUNDS, whole=True))
    plain, corrected, nearest = paths()
    c = plain[0]
    rays = np.column_stack([np.ones(len(UNIT_CIRCLE)), UNIT_CIRCLE])
    ellipse = rays * (PROBLEM.b / (rays @ NORMAL))[:, None] @ PLANE_AXES.T
    traces = [
        region(ellipse, "cone ∩ plane", AFTER),
        path(c + norm(nearest - c) * UNIT_CIRCLE, "as near to c as the nearest point", NEUTRAL, "dot", 2),
        steps(plain[: step + 1], "alternating", VIOLATED),
    ]
    if dykstra:
        traces.append(steps(corrected[: step + 1], "Dykstra", OTHER))
    traces += [dot(c, "c", BEFORE), dot(nearest, "nearest", AFTER, 20, "circle-open")]
    return lesson_figure(traces, **equal_axes("", "", [-1.8, 4.4], [-0.4, 4.3]))


def show(controls: Controls) -> Animation:
    dykstra = controls.toggle("With Dykstra's correction", "dykstra", start=True)

    def scene_at(step: int) -> Scene:
        plain, corrected, nearest = paths()
        to_go = f"alternating **{norm(plain[step] - nearest):.3f}**"
        if dykstra:
            to_go += f", Dykstra **{norm(corrected[step] - nearest):.3f}**"
        return Scene(alternating(step, dykstra), f"Still to go to the nearest point: {to_go}.")

    return Animation("round", scene_at, start=12, last=ROUNDS)


LESSON = Lesson(
    title="Some point is not the nearest point",
    task="Reset, then step. Each round projects onto the cone and back onto the cutting plane, which is the page.",
    notice="Both paths agree for one round. Plain alternation then settles for the first valid point it meets. "
    "Dykstra's method adds back what the cone took away last time, and ends at the nearest.",
    formula=r"x_k = p(c + A^\top y_k), \qquad y_{k+1} = y_k - (AA^\top)^{-1}(Ax_k - b)",
    question="The formula is Dykstra's method in disguise. Which well-known method is it?",
    answer="Gradient descent. Axₖ − b is the gradient of the dual function of the next lesson, and here AAᵀ = 1. Any "
    "faster way to minimise that function is a faster way to project.",
    show=show,
)
