"""A lesson's figure: still, dragged, or played step by step."""

from pathlib import Path

import plotly.graph_objects as go
import streamlit as st

from sdls_core.lessons import Animation, Drag, Scene

from ..common import show_steady
from .controls import LINKED

STEP_SECONDS = 0.4
DRAG_SCRIPT = Path(__file__).with_name("drag.js").read_text("utf-8")
DRAG_STYLE = """
svg {width: 100%; max-height: 480px; overflow: hidden; touch-action: none; cursor: grab; user-select: none}
.handle {stroke: var(--st-text-color); stroke-width: 2}
p {font-size: 17px; margin: 0 0 .4em; display: flex; flex-wrap: wrap; gap: 0 1.2em; color: var(--st-text-color)}
"""


def show_on_stage(view: Scene | Animation, number: int) -> None:
    if isinstance(view, Animation):
        _play(view, f"lesson {number} {view.key}")
    else:
        _show_scene(view, f"lesson {number} figure")


def _show_scene(scene: Scene, key: str) -> None:
    if scene.drag:
        _draggable(scene.figure, scene.drag)
    elif scene.aside:
        wide, narrow = st.columns([5, 2])
        with wide:
            show_steady(scene.figure, key)
        with narrow:
            show_steady(scene.aside, f"{key} aside")
    else:
        show_steady(scene.figure, key)
    if scene.caption:
        st.markdown(scene.caption)


def _draggable(figure: go.Figure, drag: Drag) -> None:
    def move_sliders() -> None:
        x, y, _ = st.session_state.drag["point"]
        st.session_state.update(dict(zip(drag.keys, (float(x), float(y)))))

    html = '<p></p><svg role="img" aria-label="A figure in the plane, and a point to drag"></svg>'
    component = st.components.v2.component("drag", html=html, css=DRAG_STYLE, js=DRAG_SCRIPT)
    data = {
        "traces": [trace.to_plotly_json() for trace in figure.data],
        "handle": drag.trace,
        "reach": drag.reach,
        "x": figure.layout.xaxis.range,
        "y": figure.layout.yaxis.range,
    }
    component(key="drag", data=data, on_point_change=move_sliders)


def _play(animation: Animation, figure_key: str) -> None:
    """The figure, with a slider and buttons below it."""
    key = animation.key
    end = animation.last if animation.last_change is None else animation.last_change

    def is_playing() -> bool:
        return st.session_state.get("playing") == key

    def go_to(step: int, play: bool = False) -> None:
        st.session_state[key] = step
        st.session_state.playing = key if play else None

    timer_is_on = is_playing()

    @st.fragment(run_every=STEP_SECONDS if timer_is_on else None)
    def player() -> None:
        if timer_is_on and is_playing():
            if st.session_state[key] < end:
                go_to(st.session_state[key] + 1, play=True)
            else:
                st.session_state.playing = None
        if timer_is_on != is_playing():
            st.rerun()  # only a whole run can start or stop the timer
        above = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            step = st.slider("Iteration", 0, animation.last, animation.start, key=key, **LINKED)
            st.button("Reset", on_click=go_to, args=(0,), icon=":material/skip_previous:")
            st.button(
                "Step",
                on_click=go_to,
                args=(min(step + 1, animation.last),),
                disabled=step >= end,
                icon=":material/skip_next:",
            )
            if timer_is_on:
                st.button("Pause", on_click=go_to, args=(step,), icon=":material/pause:")
            else:
                st.button("Play", on_click=go_to, args=(step if step < end else 0, True), icon=":material/play_arrow:")
        with above:
            _show_scene(animation.scene_at(step), figure_key)

    player()
