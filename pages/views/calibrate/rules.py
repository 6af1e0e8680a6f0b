"""Adding and removing locks, bounds and confidences."""

from collections.abc import Callable, Hashable
from typing import Any

import streamlit as st

from sdls_core.correlation import Mask, masks_from
from sdls_core.errors import InputError
from sdls_core.files import read_rule
from sdls_core.messages import Message
from sdls_core.words import label_text

from ..common import KEPT, MOST_VARIABLES, plain, show_error, worded
from .editor import variable_picker
from .workspace import workspace

KINDS = {"fixed": "Lock", "lower": "At least", "upper": "At most", "weights": "Confidence"}
FILE_HINTS = {
    "fixed": "1 or TRUE for a lock",
    "lower": "blank for none",
    "upper": "blank for none",
    "weights": "or one number for each variable",
}
FROM_FILE = "From a file"
Members = tuple[Hashable, ...] | None  # None if the chosen variables make no cell


def _labels(positions: list[int]) -> tuple[Hashable, ...]:
    return tuple(workspace().frame.columns[positions].tolist())


def _a_cell() -> Members:
    with st.container(horizontal=True):
        i, j = variable_picker("First variable", "rule row"), variable_picker("Second variable", "rule column", 1)
    return _labels([i, j]) if i != j else None


def _a_variable() -> Members:
    return _labels([variable_picker("Variable", "rule row")])


def _a_block() -> Members:
    names = list(map(label_text, workspace().frame.columns))
    picked = st.multiselect("Variables in the block", names, key=f"rule block {hash(tuple(names))}", **KEPT)
    return _labels(list(map(names.index, picked))) if len(picked) > 1 else None


SCOPES: dict[str, Callable[[], Members]] = {
    "A cell": _a_cell,
    "A variable": _a_variable,
    "A block": _a_block,
    "Every cell": lambda: (),
}


def _value(kind: str) -> float:
    if kind == "fixed":
        return 1.0
    if kind == "weights":
        hint = "1 is normal. Moving a cell of confidence 10 counts ten times as much."
        return st.number_input(
            "Confidence",
            min_value=0.0,
            max_value=1e6,
            value=10.0,
            step=1.0,
            format="%g",
            key="rule weight",
            help=hint,
            **KEPT,
        )
    hint = "In the matrix's own units: a covariance, if it holds covariances."
    return st.number_input("Bound", value=0.0, step=0.05, format="%g", key="rule bound", help=hint, **KEPT)


def _add_file(kind: str, key: str) -> None:
    work = workspace()
    if file := st.session_state[key]:
        labels = work.frame.columns
        notes: list[Message] = []
        try:
            work.set_rules(work.rules + masks_from({kind: read_rule(file, labels, MOST_VARIABLES, notes)}, labels))
            st.session_state["rule notes"] = notes
        except InputError as error:
            st.session_state["rule failure"] = error.message.after("The file was not used. ")


def _rule_file(kind: str) -> None:
    key = f"rule file {kind} {workspace().rules_version}"
    st.file_uploader(
        f"A matrix or a list of pairs ({FILE_HINTS[kind]})", key=key, on_change=_add_file, args=(kind, key)
    )
    if failure := st.session_state.pop("rule failure", None):
        show_error(failure)
    if notes := st.session_state.pop("rule notes", None):
        st.caption(worded(*notes))


def new_rule() -> None:
    choice: dict[str, Any] = {"required": True, **KEPT}
    kind = st.segmented_control(
        "Rule", list(KINDS), default="fixed", format_func=KINDS.__getitem__, key="rule kind", **choice
    )
    scope = st.segmented_control("Applies to", [*SCOPES, FROM_FILE], default="A cell", key="rule scope", **choice)
    assert kind and scope
    if scope == FROM_FILE:
        _rule_file(kind)
        return
    members, value = SCOPES[scope](), _value(kind)
    if st.button("Add rule", disabled=members is None, icon=":material/add:"):
        workspace().set_rules([*workspace().rules, Mask(kind, value, members or ())])


def rule_list() -> None:
    work = workspace()
    for at, rule in enumerate(work.rules):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(plain(rule), width="stretch")
            others = [other for other in work.rules if other is not rule]
            st.button("Remove", key=f"remove rule {at}", type="tertiary", on_click=work.set_rules, args=(others,))
