"""The Classroom's controls. Each keeps its value in the page's address, so a link carries the exact state."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

LINKED: dict[str, Any] = {"bind": "query-params"}
REACH = (3.8, 2.6)  # of the dragged point
CHART_SCRIPT, DRAG_SCRIPT = (Path(__file__).with_name(name).read_text("utf-8") for name in ("chart.js", "drag.js"))
DRAG_STYLE = """
svg {width: 100%; max-height: 480px; overflow: hidden; touch-action: none; cursor: grab; user-select: none}
.handle {stroke: var(--st-text-color); stroke-width: 2}
p {font-size: 17px; margin: 0 0 .4em; display: flex; flex-wrap: wrap; gap: 0 1.2em; color: var(--st-text-color)}
"""


def slider(label: str, key: str, low: float, high: float, value: float, step: float = 0.05) -> float:
    return st.slider(label, low, high, value, step, key=key, **LINKED)


def choice(label: str, key: str, options: list[str], default: str | None = None) -> str:
    return str(st.segmented_control(label, options, default=default or options[0], required=True, key=key, **LINKED))


def steady(figure: go.Figure, key: str) -> None:
    """The figure, updated in place: see chart.js. The browser gets Plotly's script from this server."""
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    html = '<div class="sdls-chart" style="color: var(--st-text-color)"></div>'
    component = st.components.v2.component("chart", html=html, js=CHART_SCRIPT, isolate_styles=False)
    figure.layout.template = None
    component(key=key, data={"figure": figure.to_json(), "library": f"component/{served.name}/plotly.min.js"})


def draggable(figure: go.Figure) -> None:
    """The figure, whose point "z" moves the sliders with the keys x and y."""

    def moved() -> None:
        x, y, _ = st.session_state.drag["point"]
        st.session_state.x, st.session_state.y = float(x), float(y)

    html = '<p></p><svg role="img" aria-label="A cone in the plane, and a point to drag"></svg>'
    component = st.components.v2.component("drag", html=html, css=DRAG_STYLE, js=DRAG_SCRIPT)
    ranges = {"x": figure.layout.xaxis.range, "y": figure.layout.yaxis.range, "reach": REACH}
    component(
        key="drag", data={"traces": [trace.to_plotly_json() for trace in figure.data], **ranges}, on_point_change=moved
    )


def stepper(key: str, most: int, start: int, draw: Callable[[int], None], useful: int | None = None) -> None:
    """A figure of iterations with step, play and reset below it. Play stops after the last `useful` one."""
    playing, last = st.session_state.get("playing") == key, most if useful is None else useful

    def go_to(step: int, play: bool = False) -> None:
        st.session_state[key], st.session_state.playing = step, key if play else None

    @st.fragment(run_every=0.4 if playing else None)
    def player() -> None:
        if playing and st.session_state.playing and st.session_state[key] < last:
            go_to(st.session_state[key] + 1, play=True)
        elif playing or st.session_state.get("playing") == key:
            st.session_state.playing = None if playing else key
            st.rerun()  # only a whole run can start or stop the timer
        figure = st.container()
        with st.container(horizontal=True, vertical_alignment="center"):
            step = st.slider("Iteration", 0, most, start, key=key, **LINKED)
            st.button("Reset", on_click=go_to, args=(0,), icon=":material/skip_previous:")
            st.button(
                "Step", on_click=go_to, args=(min(step + 1, most),), disabled=step >= last, icon=":material/skip_next:"
            )
            if playing:
                st.button("Pause", on_click=go_to, args=(step,), icon=":material/pause:")
            else:
                st.button("Play", on_click=go_to, args=(step if step < last else 0, True), icon=":material/play_arrow:")
        with figure:
            draw(step)

    player()
