"""A constraint that cuts, touches or misses the cone, and what the multiplier then does."""

from functools import lru_cache

import numpy as np
import plotly.graph_objects as go

from ..arrays import norm
from ..plots.style import AFTER, BEFORE, LEFT, LOG_AXIS, NEUTRAL, OTHER, RIGHT, SECOND, VIOLATED, line
from ..solver import check_problem
from .drawing import UNIT_CIRCLE, dot, equal_axes, lesson_axis, lesson_figure, path, region, steps
from .lesson import Animation, Controls, Lesson, Scene
from .trail import Trail, trail

C = (0.2, 1.3)  # in the plane t = 1
MOST_STEPS = 70
SMALLEST_SHOWN = 1e-16  # zero has no place on a log axis


@lru_cache(maxsize=256)
def _run(offset: float, reg: float, eps: float) -> Trail:
    """The plane t = 1 cuts the second-order cone in the unit disc, and the line w₁ = offset slides across that."""
    problem = check_problem([[1, 0, 0], [0, 1, 0]], [1, offset], [1, *C], {"q": 3})
    return trail(problem, reg=reg, eps=eps, maxit=MOST_STEPS)


def sliding_plane(offset: float = 1.0, reg: float = 0.0, eps: float = 1e-8, step: int | None = None) -> go.Figure:
    """Lesson 6: a constraint that cuts (offset < 1), touches (1) or misses the cone, and what y then does."""
    run = _run(offset, reg, eps)
    whole, shown = run.info.history, slice(None if step is None else step + 1)
    history, tolerance = whole.iloc[shown], whole.tolerance[0]
    traces = [
        region(UNIT_CIRCLE, "K at t = 1", AFTER),
        path([(offset, -3), (offset, 3)], "Ax = b", OTHER),
        dot(C, "c", BEFORE),
        steps(run.x[shown, 1:], "x(y)", AFTER),
        line(history.k[1:], history.y_norm[1:], "‖y‖", BEFORE, width=4, **SECOND),
        line(history.k, np.maximum(history.residual, SMALLEST_SHOWN), "residual", VIOLATED, width=4, **SECOND),
        line([0, len(whole)], [tolerance, tolerance], "tolerance", NEUTRAL, "dash", **SECOND),
    ]
    return lesson_figure(
        traces,
        **equal_axes("w₁", "w₂", [-1.2, 1.6], [-1.3, 1.6], **LEFT),
        xaxis2=lesson_axis("iteration", **RIGHT, anchor="y2", range=[0, len(whole)]),
        yaxis2=lesson_axis("", **LOG_AXIS, anchor="x2", range=[-13, 10]),
    )


def show(controls: Controls) -> Animation:
    offset = controls.slider("Position of the plane (1 touches)", "offset", 0.0, 1.4, start=1.0)
    with controls.side_by_side():
        reg = float(controls.stepped_slider("reg", "reg", ["0", "1e-8", "1e-6", "1e-4", "1e-2"], start="0"))
        eps = float(controls.stepped_slider("eps", "eps", ["1e-10", "1e-8", "1e-6", "1e-4", "1e-2"], start="1e-8"))
    _, ys, info = _run(offset, reg, eps)
    caption = (
        f"It ends `{info.status}` after {info.iterations} steps, with ‖y‖ = {norm(ys[-1]):.2g} "
        f"and a residual of {info.residual:.0e}."
    )
    return Animation(
        "iteration",
        lambda step: Scene(sliding_plane(offset, reg, eps, step), caption),
        start=MOST_STEPS,
        last=MOST_STEPS,
        last_change=info.iterations,
    )


LESSON = Lesson(
    title="When the plane only touches the cone",
    task="Slide the plane from 0.5 through 1 to 1.2. Go back to 1, and try eps and reg.",
    notice="Cutting, ‖y‖ settles. Touching, it runs away while the residual crawls. Missing, the residual stops "
    "falling and y becomes a proof of that. reg holds y back, and leaves a residual of reg·‖y‖.",
    formula=r"f_{\mathrm{reg}}(y) = f(y) + \tfrac{\mathrm{reg}}{2}\|y\|^2, \qquad Ax - b = -\mathrm{reg}\cdot y",
    question="When the plane touches and the residual is 10⁻⁸, about how wrong can x be?",
    answer="About 10⁻⁴. A line that cuts a unit circle to a depth ε leaves a chord of length about 2√(2ε), and x may "
    "be anywhere on it.",
    show=show,
)
