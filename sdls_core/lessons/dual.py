"""The dual function is a smooth bowl, and its slope is the residual."""

from functools import cache

import numpy as np
import plotly.graph_objects as go

from ..arrays import Array, scalar
from ..plots.style import AFTER, BEFORE, LEFT, NEUTRAL, OTHER, RIGHT, SECOND, VIOLATED, Spec, line
from ..solver import ConicDual, Pars, Problem, check_problem, evaluate
from ..words import rounded
from .drawing import coordinates, dot, equal_axes, lesson_axis, lesson_figure, path, region, steps
from .lesson import Animation, Controls, Lesson, Scene
from .trail import Trail, trail

LINE = check_problem([0.6, 0.8], 1, [2.6, 0.4], {"l": 2})  # one multiplier, to move by hand
RACE = check_problem([[1, 0, 0, 0], [0.8, 0, 0, 0.6]], [1, 1.4], [-1, 2.5, 2.5, 2], {"s": 2})  # two, for a map
RACERS = {"gradient": VIOLATED, "bfgs": BEFORE, "newton": AFTER}
LOWEST_Y, HIGHEST_Y = -5.0, 2.0
FAR = 9  # beyond the figure's edge
MAP_MARGIN, MAP_POINTS = 1.2, 41


def _values(problem: Problem, ys: Array) -> Array:
    dual = ConicDual(problem, Pars())
    return np.array([evaluate(dual, y).value for y in ys])


def _on_the_line(y: float) -> tuple[float, float, Array]:
    """f(y), its slope and x(y)."""
    dual = ConicDual(LINE, Pars())
    point = evaluate(dual, np.array([y]))
    return point.value, point.gradient[0], dual.primal(point)


@cache
def _curve() -> tuple[Array, Array]:
    ys = np.linspace(LOWEST_Y, HIGHEST_Y, 141)
    return ys, _values(LINE, ys[:, None])


def dual_slope(y: float = 1.0) -> go.Figure:
    """Lesson 5: one multiplier y moves x(y), and the residual of x(y) is the slope of f."""
    y = scalar(y, "y", -100, 100)
    value, slope, x = _on_the_line(y)
    (a,), b, c, _ = LINE
    both_ways = np.array([-1.0, 1.0])
    traces = [
        region([(0, 0), (FAR, 0), (FAR, FAR), (0, FAR), (0, 0)], "K", AFTER),
        path(b * a + FAR * np.outer(both_ways, [-a[1], a[0]]), "Ax = b", OTHER),
        path([c, c + y * a, x], "", NEUTRAL, "dot", 2),
        path([x, x - slope * a], "residual = slope", VIOLATED, width=5),
        dot(c, "c", BEFORE),
        dot(c + y * a, "c + Aᵀy", BEFORE, 15, "circle-open"),
        dot(x, "x(y)", AFTER),
        line(*_curve(), "", NEUTRAL, width=3, **SECOND),
        line(y + both_ways, value + slope * both_ways, "", VIOLATED, width=5, **SECOND),
        dot((y, value), "", AFTER, **SECOND),
    ]
    return lesson_figure(
        traces,
        **equal_axes("x₁", "x₂", [-0.6, 4], [-3, 2.4], **LEFT),
        xaxis2=lesson_axis("y", **RIGHT, anchor="y2", range=[LOWEST_Y, HIGHEST_Y]),
        yaxis2=lesson_axis("f(y)", anchor="x2", range=[2, 7.5]),
    )


@cache
def _race() -> dict[str, Trail]:
    return {method: trail(RACE, y0=[-2.5, -2.0], method=method, eps=1e-3) for method in RACERS}


@cache
def _contours() -> Spec:
    visited = np.vstack([run.y for run in _race().values()])
    across, up = np.linspace(visited.min(axis=0) - MAP_MARGIN, visited.max(axis=0) + MAP_MARGIN, MAP_POINTS).T
    f = _values(RACE, np.array([(one, other) for other in up for one in across]))
    # The square root spaces the contours of a bowl evenly.
    heights = np.sqrt(np.maximum(f - _race()["newton"].info.f, 0)).reshape(MAP_POINTS, MAP_POINTS)
    style = {"contours": {"coloring": "lines"}, "colorscale": [[0, NEUTRAL], [1, NEUTRAL]], "showscale": False}
    return {"type": "contour", "x": across, "y": up, "z": heights, "ncontours": 24, "hoverinfo": "skip", **style}


def dual_race(step: int = 40) -> go.Figure:
    """Lesson 5: three methods after `step` iterations, over the contours of f."""
    step, contours = int(scalar(step, "step", 0, whole=True)), _contours()
    traces = [contours]
    for method, run in _race().items():
        name = f"{method}: done in {run.info.iterations}" if step >= run.info.iterations else method
        traces.append(steps(run.y[: step + 1], name, RACERS[method]))
    traces.append(dot(_race()["newton"].y[-1], "minimum", OTHER, 22, "circle-open"))
    return lesson_figure(traces, **equal_axes("y₁", "y₂", contours["x"][[0, -1]], contours["y"][[0, -1]]))


def show(controls: Controls) -> Scene | Animation:
    if controls.choice("Who moves y", "mover", ["by hand", "race"], start="by hand") == "race":
        slowest = max(run.info.iterations for run in _race().values())
        return Animation("lap", lambda step: Scene(dual_race(step), ""), start=3, last=slowest)
    y = controls.slider("y", "multiplier", LOWEST_Y, HIGHEST_Y, start=1.0)
    _, slope, x = _on_the_line(y)
    caption = f"x(y) = {coordinates(x)}, and the residual Ax − b, the slope of f, is **{rounded(slope, 3):.3f}**."
    return Scene(dual_slope(y), caption)


LESSON = Lesson(
    title="The dual: one smooth bowl",
    task="Move y until x(y) lands on the green line. Then let three methods race on a problem with two multipliers.",
    notice="x(y) is always in K, and its distance from the line is the slope of f, so the bottom of the bowl solves "
    "the problem. In the race, gradient descent crawls, BFGS learns the curvature, and Newton knows it.",
    formula=r"f(y) = \tfrac12 \|p(c + A^\top y)\|^2 - b^\top y, \qquad \nabla f(y) = A\,p(c + A^\top y) - b",
    question="Why is f a straight line on the far left?",
    answer="There c + Aᵀy lies in the polar cone, so x(y) = 0 and f(y) = −bᵀy. The residual stays at −b.",
    show=show,
)
