"""Six short lessons on conic projections."""

import streamlit as st

from pages.parts.frame import page, panels
from pages.parts.lesson_controls import LINKED
from pages.parts.lesson_texts import LESSONS

with page("Classroom", "Projecting onto a cone"), st.container(key="lesson_text"):
    with st.container(horizontal=True, vertical_alignment="center"):
        # The address holds a widget's shown text, so that is the bare number: ?lesson=3.
        number = st.segmented_control(
            "Lesson", range(1, 7), default=1, required=True, key="lesson", label_visibility="collapsed", **LINKED
        )
        lesson = LESSONS[(number or 1) - 1]
        st.markdown(f"#### Lesson {number}. {lesson.title}", anchors=False)
    stage, side = panels([5, 3])
    with side:
        st.markdown(f"**Try.** {lesson.task}")
        lesson.figure(stage, st.container())
        st.markdown(f"**Notice.** {lesson.notice}")
    st.latex(lesson.formula)
    st.markdown(f"**Question.** {lesson.question}")
    with st.expander("Show the answer", key=f"answer {number}"):
        st.markdown(lesson.answer)
    st.caption("The address of this page holds the lesson and its settings: copy it to hand out this exact state.")
