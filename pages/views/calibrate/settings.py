"""The settings that are one click away. Each control shows the document's value, so that undo moves it too."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sdls_core.correlation import MOST_DECIMALS, NOISE, Scale

from ..common import chosen_pars, pars_controls, set_pars
from .connection import forget_work
from .controls import bound_to
from .work import Work, add_variable

KEEPING = (
    "So that a reload loses nothing, your work stays in the server's memory for 12 hours, under a key that only this "
    "browser tab has. It is never written to the server's disk."
)


def settings_popovers(work: Work) -> None:
    for title, show in (("Settings", _settings), ("Solver", _solver)):
        popover = st.popover(title, key=f"popover {title}", on_change="rerun")
        if popover.open:  # closed, its controls would only slow every edit down
            with popover:
                show(work)


def _settings(work: Work) -> None:
    _rounding(work)
    _purpose(work)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.text_input("Name of a new variable", key="new variable")
        st.button(
            "Add variable",
            on_click=lambda: work.do("add a variable", partial(add_variable, st.session_state["new variable"])),
        )
    st.caption(KEEPING, width=420)
    st.button("Forget this work", on_click=forget_work, icon=":material/delete:")


def _solver(work: Work) -> None:
    with st.container(width=380):
        set_pars("calibrate", vars(work.document.pars))
        pars_controls("calibrate", work.document.pars, on_change=partial(_change_pars, work))


def _change_pars(work: Work) -> None:
    work.do("set the solver", lambda document: replace(document, pars=chosen_pars("calibrate")))


def _purpose(work: Work) -> None:
    def use_noise() -> None:
        floor = NOISE if st.session_state["noise floor"] else None
        work.do("set the noise floor", lambda document: replace(document, min_eigenvalue=floor))

    st.session_state["noise floor"] = work.document.min_eigenvalue == NOISE
    st.checkbox(
        "Use the noise floor",
        key="noise floor",
        on_change=use_noise,
        help="For a matrix that will be inverted. No eigenvalue stays below the size of the input's most negative one.",
    )
    st.selectbox(
        "Kind of correlation",
        list(map(str, Scale)),
        index=None,
        format_func=lambda name: Scale(name).in_words,
        placeholder="Pearson's r",
        help="Rank correlations are repaired as the parameters of a Gaussian copula.",
        **bound_to(work, "scale"),
    )


def _rounding(work: Work) -> None:
    with st.container(horizontal=True):
        st.number_input(
            "Decimals",
            min_value=0,
            max_value=MOST_DECIMALS,
            value=None,
            placeholder="all",
            help="The rounded file is itself valid.",
            **bound_to(work, "decimals"),
        )
        if work.document.min_eigenvalue == NOISE:
            return
        st.number_input(
            "Smallest eigenvalue",
            min_value=0.0,
            max_value=1.0,
            value=None,
            step=0.001,
            format="%g",
            placeholder="about 1e-8",
            help="0 allows a singular answer. If the matrix will be inverted, use the noise floor instead.",
            **bound_to(work, "min_eigenvalue"),
        )
