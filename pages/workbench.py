"""Everything `sdls` can do, with no code."""

import streamlit as st

from pages.parts.frame import errors_in_words, page, panels
from pages.parts.jobs import run_live
from pages.parts.problem_input import built_problem, problem_source
from pages.parts.settings import pars_controls
from pages.parts.solution_output import is_large, show_solution
from sdls_core import Pars
from sdls_core.solver.solve import solve

with page("Workbench", "The point nearest to c in K with Ax = b"):
    left, right = panels([2, 3])
    with left:
        problem_source()
        built = built_problem()
        with st.expander("Solver settings"):
            pars = pars_controls("workbench", Pars())
    with right, errors_in_words():
        if built is None:
            st.info("The answer appears here once the sizes of K, c, A and b agree.")
        else:
            problem, key = st.session_state["from Workbench"] = built
            large = is_large(problem)
            if job := run_live(
                "workbench", (key, pars), lambda job: solve(problem, pars, job.watch), large, "Solve" * large
            ):
                show_solution(problem, pars, job)
