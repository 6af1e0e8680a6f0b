"""The sheet: what it is sent, and the line below it on the range of one cell. `browser/sheet/` draws it."""

import json
from enum import IntFlag
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from sdls_core import InfeasibleError
from sdls_core.arrays import Array
from sdls_core.correlation import cell_range, cluster_order, positions
from sdls_core.words import label_text, pair

from ..common import component, plain, remember
from .connection import BROWSER
from .state import State
from .work import Document, Work

FILES = (
    "model.js",
    "selection.js",
    "layout.js",
    "paint.js",
    "pointer.js",
    "keys.js",
    "sheet.js",
    "sheet.html",
    "sheet.css",
)

MOST_CULPRITS = 4  # that are marked
NO_ROOM = 1e-4  # relative


class Mark(IntFlag):
    """As in model.js."""

    LOCKED = 1
    AT_LOWER = 2
    AT_UPPER = 4
    UNKNOWN = 8
    CONFLICT = 16


def show_sheet(state: State) -> None:
    work, shown = state.work, state.shown
    view = work.view if shown else "original"
    blamed = state.answer.diagnosis if state.answer else state.diagnosis
    document = work.document
    header = {
        "labelsId": document.labels_id,
        "view": view,
        "order": work.order,
        "hasAnswer": shown is not None,
        "isStale": view != "original" and state.answer is None,
        "isConflict": isinstance(state.error, InfeasibleError),
        "undo": work.past[-1].name if work.past else None,
        "redo": work.future[-1].name if work.future else None,
        "culprits": positions(blamed.culprits[:MOST_CULPRITS], document.labels) if blamed else [],
        "received": work.received,
    }
    key = json.dumps(header), document.matrix_id, repr(document.groups), shown and shown.id, id(state.error)
    sheet = component("sheet", BROWSER / "sheet", *FILES)
    sheet(key="sheet", data=remember("sheet", key, partial(_payload, state, header)))
    _one_cell(state, view)


def _values(state: State, view: str) -> Array:
    if view == "original" or state.shown is None:
        return state.work.document.frame.to_numpy()
    result = state.shown.result
    after = np.asarray(result.matrix)
    if view == "change":
        return after - result.unstressed
    return result.before if view == "stressed" else after


def _payload(state: State, header: dict[str, Any]) -> bytes:
    """The length of a JSON header, the header, each cell's number and then its marks. One triangle, if that will do."""
    document = state.work.document
    values, marks = _values(state, header["view"]), _marks(state)
    is_symmetric = np.array_equal(values, values.T, equal_nan=True)
    cells = np.tri(len(values), dtype=bool) if is_symmetric else np.ones(values.shape, dtype=bool)
    names, codes = document.names.partition()
    variances = document.frame.to_numpy().diagonal()
    is_scaled = document.covariance is not False and (variances > 0).any()
    header = header | {
        "isTriangle": is_symmetric,
        "labels": [label_text(label[-1] if isinstance(label, tuple) else label) for label in document.labels],
        "titles": list(map(label_text, document.labels)) if document.labels.nlevels > 1 else None,
        "groups": [names[code] if names[code] in document.names.groups else "" for code in codes],
        "spread": np.sqrt(np.where(is_scaled & (variances > 0), variances, 1)).tolist(),
        "variables": _order(state.work, codes).tolist(),
    }
    text = json.dumps(header).encode()
    return len(text).to_bytes(4, "little") + text + values[cells].astype("<f8").tobytes() + marks[cells].tobytes()


def _order(work: Work, groups: Array) -> Array:
    if work.order == "cluster":  # as it was when chosen, or the sheet would reshuffle under one who is typing
        key = work.document.labels_id, work.order_id
        return remember("clusters", key, partial(cluster_order, work.document.frame.to_numpy()))
    return np.argsort(groups, kind="stable") if work.order == "group" else np.arange(len(groups))


def _marks(state: State) -> Array:
    marks = np.isnan(state.work.document.frame.to_numpy()) * np.uint8(Mark.UNKNOWN)
    if (shown := state.shown) and shown.result.limits:
        (low, high), after = shown.result.limits, np.asarray(shown.result.matrix)
        is_nearer_low = after - low < high - after
        marks[shown.marked.locked] |= np.uint8(Mark.LOCKED)
        marks[shown.marked.at_bound & is_nearer_low] |= np.uint8(Mark.AT_LOWER)
        marks[shown.marked.at_bound & ~is_nearer_low] |= np.uint8(Mark.AT_UPPER)
    if isinstance(state.error, InfeasibleError):
        marks[_conflicting_cells(state.work.document, state.error)] |= np.uint8(Mark.CONFLICT)
    return marks


def _conflicting_cells(document: Document, error: InfeasibleError) -> Array:
    involved = np.isin(
        np.arange(len(document.labels)), [at for at in positions(error.variables, document.labels) if at is not None]
    )
    cells = np.outer(involved, involved) & ~np.eye(len(involved), dtype=bool)
    if error.rules:
        cells &= np.any([document.names.cells(document.rules_in_force[at]) for at in error.rules], axis=0)
    return cells


@st.fragment
def _one_cell(state: State, view: str) -> None:
    """A fragment, so that moving about the sheet reruns only this."""
    with st.container(key="hidden-cursor"):
        cursor = component("cursor", BROWSER, "cursor.js")(key="cursor", on_cell_change=lambda: None)
    document = state.work.document
    labels_id, i, j = cursor.get("cell") or (None, 0, 0)
    if labels_id != document.labels_id or i == j:
        st.caption("Select one cell to see the range that it could take.")
        return
    view = "repaired" if view == "change" else view
    key = document.matrix_id, state.shown and state.shown.id, view, i, j
    span = remember("range", key, lambda: cell_range(_values(state, view), i, j))
    if span is None:
        room = "has no value that would make it valid"
    elif span[1] - span[0] <= NO_ROOM * max(map(abs, span)):
        room = f"has no room to move from **{span[0]:.4g}**"
    else:
        room = f"could take any value from **{span[0]:.4g}** to **{span[1]:.4g}**"
    st.caption(
        f"If all else in the {view} matrix stayed, {plain(pair(document.labels[i], document.labels[j]))} {room}."
    )
