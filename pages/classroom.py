"""Short lessons on conic projections."""

import streamlit as st

from pages.views.classroom import own_matrix_numbers, show_course
from pages.views.common import page

with page("Classroom", "Projecting onto a cone"), st.container(gap=None):
    with st.container(key="own-matrix"):  # always there, so that what it holds does not rebuild the course
        numbers = own_matrix_numbers()
    show_course(numbers)
