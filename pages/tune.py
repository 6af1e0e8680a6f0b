"""Feel what `pars` does to a problem."""

import streamlit as st

from pages.views.common import errors_in_words, page, panels, pars_controls, show_status
from pages.views.tune import (
    chosen_problem,
    run_both,
    show_accuracy,
    show_advice,
    show_comparison,
    show_cost_of_reg,
    show_spectrum,
    show_sweep,
)
from sdls_core import Pars

# Where the window has room for them, the sliders stay in view beside whichever figure is being watched.
STYLE = """<style>@media (min-width: 901px) and (min-height: 800px) {
.st-key-panels > div > .stHorizontalBlock > .stColumn:first-child {position: sticky; top: 3rem; align-self: start}
}</style>"""

with page("Tune", "Tune the solver"):
    st.html(STYLE)
    left, right = panels([1, 2])
    with left:
        problem, key = chosen_problem()
        pars = pars_controls("tune", Pars())
    runs = reference = None
    with right:
        with st.container(), errors_in_words():
            if runs := run_both(problem, key, pars):
                show_status(problem, runs.chosen.x, runs.chosen.info)
        with st.container(), errors_in_words():
            reference = show_accuracy(problem, key, pars, runs.chosen if runs else None)
        if runs:
            with errors_in_words():
                if runs.without_reg:
                    show_cost_of_reg(runs.chosen, runs.without_reg)
                show_advice(problem, runs.chosen)
                show_comparison(problem, key, runs.chosen, reference)
                show_spectrum(problem, runs)
    show_sweep(problem, key, pars, reference)
