"""The Calibrate page's options: rules, rounding and solver settings."""

from typing import Any

import streamlit as st

from sdls_core.correlation.calibrate import DEFAULT_PARS
from sdls_core.correlation.rounding import MOST_DECIMALS
from sdls_core.correlation.rulebook import Rule, arguments_from, rules_from
from sdls_core.errors import InputError
from sdls_core.files.other_tables import read_rule
from sdls_core.solver.pars import Pars

from .desk import MOST_VARIABLES, desk
from .frame import KEPT, errors_in_words, plain, remember
from .matrix_input import variable_controls, variable_picker
from .settings import pars_controls

KINDS = {"fixed": "Lock", "lower": "At least", "upper": "At most", "weights": "Confidence"}


def _members(scope: str) -> tuple[Any, ...] | None:
    """The chosen labels, or None if they make no cell."""
    labels = desk().frame.columns
    if scope == "Every cell":
        return ()
    if scope == "A variable":
        return (labels[variable_picker("Variable", "rule row")],)
    if scope == "A cell":
        with st.container(horizontal=True):
            chosen = [
                variable_picker("First variable", "rule row"),
                variable_picker("Second variable", "rule column", 1),
            ]
    else:
        names = list(map(str, labels))
        picked = st.multiselect("Variables in the block", names, key=f"rule block {hash(tuple(names))}", **KEPT)
        chosen = list(map(names.index, picked))
    return tuple(labels[chosen].tolist()) if len(set(chosen)) > 1 else None


def _add_file(kind: str, key: str) -> None:
    if file := st.session_state[key]:
        labels = desk().frame.columns
        try:
            desk().set_rules(desk().rules + rules_from({kind: read_rule(file, labels, MOST_VARIABLES)}, labels))
        except InputError as error:
            st.session_state["rule failure"] = f"The file was not used. {error}"


def _new_rule() -> None:
    choice: dict[str, Any] = {"required": True, **KEPT}
    kind = st.segmented_control(
        "Rule", list(KINDS), default="fixed", format_func=KINDS.__getitem__, key="rule kind", **choice
    )
    scopes = ["A cell", "A variable", "A block", "Every cell", "From a file"]
    scope = st.segmented_control("Applies to", scopes, default="A cell", key="rule scope", **choice)
    assert kind and scope
    if scope == "From a file":
        key = f"rule file {kind} {desk().rules_version}"
        what = {"fixed": "1 or TRUE for a lock", "weights": "or one number for each variable"}.get(
            kind, "blank for none"
        )
        st.file_uploader(f"A matrix or a list of pairs ({what})", key=key, on_change=_add_file, args=(kind, key))
        if failure := st.session_state.pop("rule failure", None):
            raise InputError(failure)
        return
    members, value = _members(scope), 1.0
    if kind == "weights":
        hint = "1 is normal. Moving a cell of confidence 10 counts ten times as much."
        value = st.number_input("Confidence", 0.0, 1e6, 10.0, 1.0, "%g", "rule weight", hint, **KEPT)
    elif kind != "fixed":
        hint = "In the matrix's own units: a covariance, if it holds covariances."
        value = st.number_input("Bound", value=0.0, step=0.05, format="%g", key="rule bound", help=hint, **KEPT)
    if st.button("Add rule", disabled=members is None, icon=":material/add:"):
        desk().set_rules([*desk().rules, Rule(kind, value, members or ())])


def _rule_list() -> None:
    for at, rule in enumerate(desk().rules):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(rule), width="stretch")
            others = [other for other in desk().rules if other is not rule]
            st.button("Remove", key=f"remove rule {at}", type="tertiary", on_click=desk().set_rules, args=(others,))


def calibration_options() -> dict[str, Any]:
    """Keyword arguments for `calibrate`."""
    with st.expander("Locks, bounds and confidence"), errors_in_words():
        _new_rule()
    with st.container():
        _rule_list()
    with st.expander("Rounding and smallest eigenvalue"), st.container(horizontal=True):
        hint = "The rounded file is itself valid."
        decimals = st.number_input(
            "Decimals", 0, MOST_DECIMALS, None, key="decimals", placeholder="all", help=hint, **KEPT
        )
        hint = "Raise it, say to 0.001, if the matrix will be inverted. 0 gives the very nearest, which is singular."
        floor = st.number_input(
            "Smallest eigenvalue", 0.0, 1.0, None, 0.001, "%g", "min_eigenvalue", hint, placeholder="about 1e-8", **KEPT
        )
    with st.expander("Add or remove a variable"):
        variable_controls()
    with st.expander("Solver settings"):
        pars = pars_controls("calibrate", Pars(**DEFAULT_PARS))
    rules = remember(
        "rules", (desk().version, desk().rules_version), lambda: arguments_from(desk().rules, desk().frame)
    )
    return rules | {"decimals": decimals, "min_eigenvalue": floor, "pars": pars}
