"""The options below the matrix: rules, rounding, variables and solver settings."""

from typing import Any

import streamlit as st

from sdls_core import Pars
from sdls_core.correlation import DEFAULT_PARS, MOST_DECIMALS, arguments_from

from ..common import KEPT, errors_in_words, pars_controls, remember
from .editor import variable_controls
from .rules import new_rule, rule_list
from .workspace import workspace


def calibration_options() -> dict[str, Any]:
    """Keyword arguments for `calibrate`."""
    with st.expander("Locks, bounds and confidence"), errors_in_words():
        new_rule()
    with st.container():
        rule_list()
    with st.expander("Rounding and smallest eigenvalue"), st.container(horizontal=True):
        decimals = st.number_input(
            "Decimals",
            min_value=0,
            max_value=MOST_DECIMALS,
            value=None,
            key="decimals",
            placeholder="all",
            help="The rounded file is itself valid.",
            **KEPT,
        )
        min_eigenvalue = st.number_input(
            "Smallest eigenvalue",
            min_value=0.0,
            max_value=1.0,
            value=None,
            step=0.001,
            format="%g",
            key="min_eigenvalue",
            placeholder="about 1e-8",
            help="Raise it, say to 0.001, if the matrix will be inverted. 0 gives the very nearest, which is singular.",
            **KEPT,
        )
    with st.expander("Add or remove a variable"):
        variable_controls()
    with st.expander("Solver settings"):
        pars = pars_controls("calibrate", Pars(**DEFAULT_PARS))
    work = workspace()
    rules = remember("rules", (work.version, work.rules_version), lambda: arguments_from(work.rules, work.frame))
    return rules | {"decimals": decimals, "min_eigenvalue": min_eigenvalue, "pars": pars}
