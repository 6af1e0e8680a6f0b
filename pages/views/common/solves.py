"""What Workbench and Tune both say about a solve."""

import streamlit as st

from sdls_core.arrays import Array, norm
from sdls_core.solver import Info, Problem, Status
from sdls_core.words import count

from .text import worded

MOST_QUICK_ENTRIES, MOST_QUICK_ROWS = 40_000, 5000  # the first is one semidefinite block of order 200


def is_large(problem: Problem) -> bool:
    """Whether it may take long enough to wait for a button, and for its turn on a shared server."""
    return problem.K.size > MOST_QUICK_ENTRIES or len(problem.b) > MOST_QUICK_ROWS


def show_status(problem: Problem, x: Array, info: Info) -> None:
    box = {Status.SOLVED: st.success, Status.REGULARIZED: st.info}.get(info.status, st.warning)
    effort = f"{count(info.iterations, 'iteration')} and {count(info.evaluations, 'projection')}"
    distance = "" if info.status is Status.INFEASIBLE else f" ‖x − c‖ = {norm(x - problem.c):.8g}."
    box(f"**{worded(*info.messages)}**\n\nStatus `{info.status}` after {effort}.{distance}")
