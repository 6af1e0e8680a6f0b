"""Everything `sdls` can do, with no code."""

import streamlit as st

from pages.views.common import errors_in_words, page, panels, pars_controls
from pages.views.workbench import built_problem, problem_source, run_solve, show_solution
from sdls_core import Pars

with page("Workbench", "The point nearest to c in K with Ax = b"):
    left, right = panels([2, 3])
    with left:
        problem_source()
        built = built_problem()
        with st.expander("Solver settings"):
            pars = pars_controls("workbench", Pars())
    with right, errors_in_words():
        if built is None:
            st.info(
                "The problem has a mistake, which is explained in red where it arises. Correct it to see the answer."
            )
        elif job := run_solve(built, pars):
            show_solution(built.problem, pars, job)
