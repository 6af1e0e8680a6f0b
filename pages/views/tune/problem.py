"""Which problem is tuned: one from the gallery, or the one on another page."""

from collections.abc import Hashable

import streamlit as st

from sdls_core.problems import GALLERY
from sdls_core.solver import Problem

from ..common import KEPT, equations_of, handed_problems, plain, remember

FIRST_PROBLEM = "A tangent case"  # where the settings matter most


def chosen_problem() -> tuple[Problem, Hashable]:
    """The problem, and a key that changes whenever it does."""
    problem, key = _choice()
    if equations := equations_of(problem):
        with st.expander("Its equations, counting from 1"):
            st.code("\n".join(equations), language=None, wrap_lines=True)
    return problem, key


def _choice() -> tuple[Problem, Hashable]:
    handed = handed_problems()
    names = [*sorted(handed), *GALLERY]
    name = st.selectbox("Problem", names, names.index(FIRST_PROBLEM), key="tuned problem", **KEPT)
    if name in GALLERY:
        hint = "" if handed else " A problem from Calibrate or Workbench shows up here too."
        st.caption(plain(GALLERY[name].about) + hint)
        return GALLERY[name].problem, name
    key, build, caption = handed[name]
    if caption:
        st.caption(caption)
    return remember("tuned", (name, key), build), (name, key)
