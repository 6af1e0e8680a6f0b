"""Two ways to put a Plotly figure on a page."""

from pathlib import Path

import plotly
import plotly.graph_objects as go
import streamlit as st
from streamlit.components.v1 import declare_component

SCRIPT = Path(__file__).with_name("chart.js").read_text("utf-8")


def show(figure: go.Figure, key: str) -> None:
    st.plotly_chart(figure, key=key, config={"displayModeBar": False, "scrollZoom": False})


def show_steady(figure: go.Figure, key: str) -> None:
    """The figure, updated in place: see chart.js. The browser gets Plotly's script from this server."""
    served = declare_component("plotly", path=Path(plotly.__file__).parent / "package_data")
    html = '<div class="sdls-chart" style="color: var(--st-text-color)"></div>'
    component = st.components.v2.component("chart", html=html, js=SCRIPT, isolate_styles=False)
    figure.layout.template = None
    component(key=key, data={"figure": figure.to_json(), "library": f"component/{served.name}/plotly.min.js"})
