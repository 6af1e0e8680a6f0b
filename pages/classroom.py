"""Short lessons on conic projections."""

import streamlit as st

from pages.views.classroom import PageControls, lesson_picker, show_on_stage
from pages.views.common import page, panels

with page("Classroom", "Projecting onto a cone"), st.container(key="lesson_text"):
    number, lesson = lesson_picker()
    stage, side = panels([5, 3])
    with side:
        st.markdown(f"**Try.** {lesson.task}")
        with st.container():
            view = lesson.show(PageControls())
        st.markdown(f"**Notice.** {lesson.notice}")
    with stage:
        show_on_stage(view, number)
    st.latex(lesson.formula)
    st.markdown(f"**Question.** {lesson.question}")
    with st.expander("Show the answer", key=f"answer {number}"):
        st.markdown(lesson.answer)
    st.caption("The address of this page holds the lesson and its settings: copy it to hand out this exact state.")
