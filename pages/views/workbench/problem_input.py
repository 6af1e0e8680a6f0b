"""Entering c, A and b, and putting the problem together."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core.arrays import Array, Matrix
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.problems import TEMPLATES, TemplateValues, from_templates
from sdls_core.solver import Problem, check_problem
from sdls_core.words import count

from ..common import KEPT, errors_in_words
from .cone_input import cone_controls, part_picker
from .number_grid import GRID_LIMIT, number_grid
from .source import part_uploader
from .workspace import workspace

TEMPLATE_FIELDS: dict[str, dict[str, Any]] = {  # the control for each of `TemplateValues`
    "trace": {"label": "Trace", "format": "%g", "key": "trace"},
    "entry": {"label": "Entry of x", "min_value": 0, "key": "entry"},
    "value": {"label": "Its value", "format": "%g", "key": "entry value"},
}


class BuiltProblem(NamedTuple):
    problem: Problem
    key: Hashable  # changes whenever the problem does


class Constraints(NamedTuple):
    A: Matrix
    b: Array
    templates: Hashable


def built_problem() -> BuiltProblem | None:
    """Each section explains its own mismatch where it arises, and the others are still drawn."""
    K = c = rows = None
    with errors_in_words():
        K = cone_controls()
    if K is None:
        return None
    with errors_in_words():
        c = _point_controls(K)
    with errors_in_words():
        rows = _constraint_controls(K)
    if c is not None and rows is not None:
        with errors_in_words():
            return BuiltProblem(check_problem(rows.A, rows.b, c, K), (workspace().version, K, rows.templates))
    return None


def _point_controls(K: Cone) -> Array:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### The point c", width="stretch")
        part_uploader("c")
    c = workspace().c.fitted(K, "c", "entries")
    part = part_picker("Part of c", K)

    def store(values: Array, edited: list[tuple[int, int]]) -> None:
        for i, j in edited:
            if part.kind.is_matrix and i != j:
                values[j, i] = np.conj(values[i, j])
        whole = c.astype(np.result_type(c, values))
        whole[part.entries] = values.ravel(order="F")
        workspace().set_point(whole, K)

    if part.size > GRID_LIMIT:
        st.caption("This part is too large for a grid. Upload c to change it.")
    elif part.kind.is_matrix:
        columns = [f"C[:, {j}]" for j in range(part.size)]
        number_grid(c[part.entries].reshape(part.size, -1).T, columns, K, f"c{part.entries.start}", store)
    else:
        columns = [f"c[{at}]" for at in range(part.entries.start, part.entries.stop)]
        number_grid(c[None, part.entries], columns, K, "c", store)
    return c


def _constraint_controls(K: Cone) -> Constraints:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### Ax = b", width="stretch")
        part_uploader("A")
        part_uploader("b")
    names = st.multiselect("Templates", list(TEMPLATES), key="templates", placeholder="None", **KEPT)
    with st.container(horizontal=True):
        asked = dict.fromkeys(field for name in names for field in TEMPLATES[name].asks_for)
        values = TemplateValues(**{field: st.number_input(**TEMPLATE_FIELDS[field], **KEPT) for field in asked})
    own_A, own_b = _own_rows(K)
    A, b = from_templates(names, K, values)
    return Constraints(sparse.vstack([A, own_A], format="csr"), np.concatenate([b, own_b]), (tuple(names), values))


def _own_rows(K: Cone) -> tuple[Matrix, Array]:
    A, b = workspace().A.fitted(K, "A", "columns"), workspace().b
    if A.shape[0] != len(b):
        text = f"A has {count(A.shape[0], 'row')} but b has {count(len(b), 'entry', 'entries')}."
        raise InputError(text, cure="Upload them both.")

    def store(values: Array, _: object) -> None:
        workspace().set_rows(values[:, 1:], values[:, 0], K)

    st.caption(f"Rows of your own: {len(b):,}")
    if max(A.shape) <= GRID_LIMIT:
        columns = ["b", *(f"x[{at}]" for at in range(K.size))]
        number_grid(np.column_stack([b, A.toarray()]), columns, K, "A", store, num_rows="dynamic")
    return A, b
