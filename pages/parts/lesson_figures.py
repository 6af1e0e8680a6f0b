"""Each lesson's live figure. Figures go into `stage`, controls into `side`."""

from typing import Any

import numpy as np
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import norm
from sdls_core.plots.lessons_plane import MOST_ROUNDS
from sdls_core.plots.lessons_space import AXES
from sdls_core.teaching import lessons

from .lesson_controls import LINKED, REACH, choice, draggable, slider, steady, stepper


def _tuple(values: Any) -> str:
    return "(" + ", ".join(f"{round(value, 2) + 0:.2f}" for value in values).replace("-", "−") + ")"


def plane(stage: Any, side: Any) -> None:
    with side:
        angle = st.slider("Half-angle of the cone, in degrees", 5, 85, 30, key="angle", **LINKED)
        with st.container(horizontal=True):
            z = np.array(
                [
                    slider(f"z{'₁₂'[at]}", "xy"[at], -REACH[at], REACH[at], start, 0.01)
                    for at, start in enumerate((2.2, 0.8))
                ]
            )
    p = lessons.wedge_projection(z, angle)
    with stage:
        draggable(plots.plane_cone(z, angle))
        st.markdown(f"p = {_tuple(p)}, z − p = {_tuple(z - p)}, and their inner product is {abs(p @ (z - p)):.2f}.")


def space(stage: Any, side: Any) -> None:
    with side:
        cone = choice("Cone", "cone", list(AXES), "second-order")
        with st.container(horizontal=True):
            z = np.array(
                [
                    slider(name, key, -2.0, 2.0, start, 0.1)
                    for name, key, start in zip(AXES[cone], "uvw", (1.5, -1.0, -0.3))
                ]
            )
    with stage:
        picture, bars = st.columns([5, 2])
        with picture:
            steady(plots.space_cone(cone, z), "space")
        with bars:
            steady(plots.space_spectrum(cone, z), "space spectrum")
        st.markdown(f"The projection is {_tuple(lessons.space_projection(cone, z)[0])}. Drag the picture to turn it.")


def elliptope(stage: Any, side: Any) -> None:
    with side:
        with st.container(horizontal=True):
            names = {"r12": ("r₁₂", 0.5), "r13": ("r₁₃", 1.0), "r23": ("r₂₃", 0.25)}
            cells = np.array([slider(name, key, -1.0, 1.0, start) for key, (name, start) in names.items()])
        zoom = st.toggle("Zoom in on the repairs", key="zoom", **LINKED)
    with stage:
        steady(plots.elliptope(cells, zoom), "elliptope")
        distances = (
            f"{name} **{lessons.matrix_distance(cells, other):.4f}**"
            for name, other in lessons.three_repairs(cells).items()
        )
        st.markdown(f"Distance from the input: {', '.join(distances)}.")


def alternating(stage: Any, side: Any) -> None:
    with side:
        dykstra = st.toggle("With Dykstra's correction", True, key="dykstra", **LINKED)

    def draw(step: int) -> None:
        steady(plots.alternating(step, dykstra), "alternating")
        plain, corrected, nearest = lessons.alternating_paths(MOST_ROUNDS)
        ours = f", Dykstra **{norm(corrected[step] - nearest):.3f}**" * dykstra
        st.markdown(f"Still to go to the nearest point: alternating **{norm(plain[step] - nearest):.3f}**{ours}.")

    with stage:
        stepper("round", MOST_ROUNDS, 12, draw)


def dual(stage: Any, side: Any) -> None:
    with side:
        by_hand = choice("Who moves y", "mover", ["by hand", "race"]) == "by hand"
        y = slider("y", "multiplier", -5.0, 2.0, 1.0) if by_hand else 0.0
    with stage:
        if by_hand:
            steady(plots.dual_slope(y), "slope")
            _, ((slope,),), (x,) = lessons.dual_at(lessons.LINE, np.array([[y]]))
            st.markdown(
                f"x(y) = {_tuple(x)}, and the residual Ax − b, the slope of f, is **{round(slope, 3) + 0:.3f}**."
            )
        else:
            last = max(trail.info.iterations for trail in lessons.race().values())
            stepper("lap", last, 3, lambda step: steady(plots.dual_race(step), "race"))


def tangent(stage: Any, side: Any) -> None:
    with side:
        offset = slider("Position of the plane (1 touches)", "offset", 0.0, 1.4, 1.0)
        with st.container(horizontal=True):
            reg = float(st.select_slider("reg", ["0", "1e-8", "1e-6", "1e-4", "1e-2"], "0", key="reg", **LINKED))
            eps = float(st.select_slider("eps", ["1e-10", "1e-8", "1e-6", "1e-4", "1e-2"], "1e-8", key="eps", **LINKED))
    trail = lessons.sliding_plane(offset, reg, eps)

    def draw(step: int) -> None:
        steady(plots.sliding_plane(offset, reg, eps, step), "tangent")
        st.markdown(
            f"It ends `{trail.info.status}` after {trail.info.iterations} steps, with ‖y‖ = {norm(trail.y[-1]):.2g} "
            f"and a residual of {trail.info.residual:.0e}."
        )

    with stage:
        stepper("iteration", lessons.MOST_SLIDING_STEPS, lessons.MOST_SLIDING_STEPS, draw, useful=trail.info.iterations)
