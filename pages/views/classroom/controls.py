"""The lessons' controls. Each keeps its value in the page's address, so a link carries the exact state."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import streamlit as st

from sdls_core.lessons import LESSONS, Lesson

LINKED: dict[str, Any] = {"bind": "query-params"}


def lesson_picker() -> tuple[int, Lesson]:
    with st.container(horizontal=True, vertical_alignment="center"):
        # The address holds a widget's shown text, so that is the bare number: ?lesson=3.
        numbers = range(1, len(LESSONS) + 1)
        number = st.segmented_control(
            "Lesson", numbers, default=1, required=True, key="lesson", label_visibility="collapsed", **LINKED
        )
        lesson = LESSONS[number - 1]
        st.markdown(f"#### Lesson {number}. {lesson.title}", anchors=False)
    return number, lesson


class PageControls:
    """`sdls_core.lessons.Controls`, as Streamlit widgets."""

    def slider(self, label: str, key: str, low: float, high: float, start: float, step: float = 0.05) -> float:
        kind = type(step)  # Streamlit wants all four of one type
        return st.slider(label, kind(low), kind(high), kind(start), step, key=key, **LINKED)

    def stepped_slider(self, label: str, key: str, values: Sequence[str], start: str) -> str:
        return st.select_slider(label, values, start, key=key, **LINKED)

    def choice(self, label: str, key: str, options: Sequence[str], start: str) -> str:
        return str(st.segmented_control(label, options, default=start, required=True, key=key, **LINKED))

    def toggle(self, label: str, key: str, start: bool = False) -> bool:
        return st.toggle(label, start, key=key, **LINKED)

    def side_by_side(self) -> AbstractContextManager[Any]:
        return st.container(horizontal=True)
