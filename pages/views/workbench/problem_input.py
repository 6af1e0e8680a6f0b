"""Entering c, A and b, and putting the problem together."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core.arrays import Array
from sdls_core.cones import Cone
from sdls_core.problems import TEMPLATES, Rows, TemplateValues, from_templates
from sdls_core.solver import Problem, check_problem

from ..common import KEPT, errors_in_words, part_picker
from .cone_input import cone_controls
from .number_grid import GRID_LIMIT, GridEdit, number_grid
from .rows_input import own_rows, show_replaced_texts, show_template_rows
from .source import part_uploader
from .workspace import workspace

TEMPLATE_FIELDS: dict[str, dict[str, Any]] = {  # the control for each of `TemplateValues`
    "trace": {"label": "Trace", "format": "%g", "key": "trace"},
    "entry": {"label": "Entry of x", "min_value": 1, "key": "entry"},
    "value": {"label": "Its value", "format": "%g", "key": "entry value"},
}


class BuiltProblem(NamedTuple):
    problem: Problem
    key: Hashable  # changes whenever the problem does


class Constraints(NamedTuple):
    rows: Rows
    templates: Hashable


def built_problem() -> BuiltProblem | None:
    """Each section explains its own mismatch where it arises, and the others are still drawn."""
    K = c = constraints = None
    with errors_in_words():
        K = cone_controls()
    if K is None:
        return None
    with st.container(), errors_in_words():
        constraints = _constraint_controls(K)
    with errors_in_words():
        c = _point_controls(K)
    if c is not None and constraints is not None:
        A, b, complex_rows = constraints.rows
        with errors_in_words():
            problem = check_problem(A, b, c, replace(K, ycomplex=complex_rows))
            return BuiltProblem(problem, (workspace().version, K, constraints.templates))
    return None


def _point_controls(K: Cone) -> Array:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### The point c", width="stretch")
        part_uploader("c")
    c = workspace().c.fitted(K, "c", "entries")
    part = part_picker("Part of c", K)

    def store(edit: GridEdit) -> None:
        values = edit.values
        for i, j in edit.cells:
            if part.kind.is_matrix and i != j:
                values[j, i] = np.conj(values[i, j])
        whole = c.astype(np.result_type(c, values))
        whole[part.entries] = values.ravel(order="F")
        workspace().set_point(whole, K)

    if part.size > GRID_LIMIT:
        st.caption("This part is too large for a grid. Upload c to change it.")
    elif part.kind.is_matrix:
        columns = [f"C[:,{j + 1}]" for j in range(part.size)]
        number_grid(c[part.entries].reshape(part.size, -1).T, columns, K, f"c{part.entries.start}", store)
    else:
        columns = [f"c[{at + 1}]" for at in range(part.entries.start, part.entries.stop)]
        number_grid(c[None, part.entries], columns, K, "c", store, numbered=False)
    return c


def _constraint_controls(K: Cone) -> Constraints | None:
    """The user's own rows come first, so that a row has the same number in the grid as in A."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### Ax = b", width="stretch")
        part_uploader("A")
        part_uploader("b")
    own = None
    with st.container(), errors_in_words():
        own = own_rows(K)
    show_replaced_texts()
    names = st.multiselect("More rows, from templates", list(TEMPLATES), key="templates", placeholder="None", **KEPT)
    with st.container(horizontal=True):
        asked = dict.fromkeys(field for name in names for field in TEMPLATES[name].asks_for)
        values = TemplateValues(**{field: st.number_input(**TEMPLATE_FIELDS[field], **KEPT) for field in asked})
    added = Rows(*from_templates(names, K, values))
    show_template_rows(added, own, K)
    if own is None:
        return None
    A, b = sparse.vstack([own.A, added.A], format="csr"), np.concatenate([own.b, added.b])
    return Constraints(Rows(A, b, own.complex_rows), (tuple(names), values))
