"""The course, as one component. It reruns the page only to ask for the lesson on the reader's own matrix."""

from pathlib import Path

import streamlit as st

from sdls_core.lessons import Numbers, course_content, course_script, course_style

MOUNT = Path(__file__).with_name("mount.js").read_text("utf-8")


@st.cache_resource(show_spinner="Preparing the lessons…")
def _content() -> str:
    """Behind Streamlit's lock, so that a class that arrives at once has it computed once."""
    return course_content()


def wants_own_matrix() -> bool:
    return bool(st.session_state.get("course", {}).get("asks"))


def show_course(own_matrix: Numbers | None) -> None:
    with st.container(key="lessons"):  # where the spinner comes and goes
        data = {"lessons": _content(), "ownMatrix": own_matrix, "asks": wants_own_matrix()}
    html = '<div class="course"></div>'
    course = st.components.v2.component("course", html=html, css=course_style(), js=course_script() + MOUNT)
    course(key="course", data=data, on_asks_change=lambda: None)
