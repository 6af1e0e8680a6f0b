"""Building a problem on the Workbench page."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core import plots
from sdls_core.arrays import Array, require_finite
from sdls_core.cones.cone import PART_NAMES, Cone, Part
from sdls_core.errors import InputError
from sdls_core.files.other_tables import read_array
from sdls_core.files.problems import COST_NOTE, load_problem
from sdls_core.solver.problem import Problem, check_problem
from sdls_core.teaching.editing import numbered_parts
from sdls_core.teaching.gallery import GALLERY
from sdls_core.teaching.templates import TEMPLATES, from_templates
from sdls_core.words import count, quote

from .bench import MOST_ENTRIES, Typed, bench, guarded
from .desk import MOST_VARIABLES
from .frame import KEPT, errors_in_words, message, plain, show
from .number_grid import number_grid

GRID_LIMIT = 100  # rows or columns
COMPLEX_LISTS = {"scomplex": "Hermitian blocks", "xcomplex": "Complex entries", "ycomplex": "Complex rows"}


def _upload_problem() -> None:
    if file := st.session_state["problem file"]:
        bench().load(load_problem(file, MOST_ENTRIES), f"{file.name}\n{COST_NOTE}")
        st.session_state.gallery, st.session_state["workbench method"] = None, "newton"


def _upload_part(name: str) -> None:
    if not (file := st.session_state[f"{name} file"]):
        return
    values = read_array(file, MOST_VARIABLES)
    require_finite(values, name)
    if name == "c":
        bench().c = Typed(values.ravel(order="F"), None)
        bench().changed()
    elif name == "b":
        bench().set_rows(bench().A.values, values.ravel(), bench().A.K)
    else:
        bench().set_rows(values, bench().b, None)


def _part_uploader(name: str) -> None:
    with st.popover(f"Upload {name}", icon=":material/upload:"):
        st.file_uploader(
            f"{name} as CSV, Excel, .npy or .mat", key=f"{name} file", on_change=guarded, args=(_upload_part, name)
        )


def problem_source() -> None:
    state = bench()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        st.selectbox(
            "Gallery",
            list(GALLERY),
            None,
            key="gallery",
            placeholder="Choose an example",
            on_change=lambda: state.load_example(name) if (name := st.session_state.gallery) else None,
            **KEPT,
        )
        with st.popover("Open a file", icon=":material/upload:"):
            st.file_uploader(
                "SeDuMi .mat or SDPA .dat-s", key="problem file", on_change=guarded, args=(_upload_problem,)
            )
    if state.failure:
        st.error(message(state.failure), icon=":material/error:")
    st.caption("  \n".join(map(plain, state.about.splitlines())))


def _sizes(field: str, label: str) -> Callable[[], list[int]]:
    text = st.text_input(label, key=f"K.{field}", placeholder="none", **KEPT)

    def parse() -> list[int]:
        if not re.fullmatch(r"[\s,;]*(\d{1,9}([\s,;]+|$))*", text, re.ASCII):
            raise InputError(f"{label} reads {quote(text)}. Give whole numbers, such as 3, 2.")
        return list(map(int, re.findall(r"\d+", text)))

    return parse


def cone_controls() -> Cone:
    st.markdown("##### The cone K")
    with st.container(horizontal=True):
        f, l = (
            st.number_input(f"{PART_NAMES[name].capitalize()} entries", 0, MOST_ENTRIES, key=f"K.{name}", **KEPT)
            for name in "fl"
        )
    with st.container(horizontal=True):
        lists = {
            name: _sizes(name, label)
            for name, label in zip("qrs", ("Second-order sizes", "Rotated sizes", "Semidefinite orders"))
        }
    with st.expander("Complex parts, counted from 1"), st.container(horizontal=True):
        lists |= {name: _sizes(name, label) for name, label in COMPLEX_LISTS.items()}
    K = Cone(f, l, **{name: parse() for name, parse in lists.items()})
    if not 0 < K.size <= MOST_ENTRIES:
        raise InputError(f"K describes {K}. Choose from 1 to {MOST_ENTRIES:,}, or use the library.")
    show(plots.cone_strip(K), "strip")
    return K


def part_picker(label: str, K: Cone, fields: str = "flqrs") -> Part:
    found = {}
    for (field, number), part in numbered_parts(K).items():
        if field in fields:
            name = PART_NAMES[field] + f" block {number}" * (field not in "fl")
            found[f"{name}: x[{part.entries.start}:{part.entries.stop}]"] = part
    return found[
        st.selectbox(label, list(found), key=f"{label} {hash(K)}", **KEPT) if len(found) > 1 else next(iter(found))
    ]


def point_controls(K: Cone) -> Array:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### The point c", width="stretch")
        _part_uploader("c")
    c = bench().c.fitted(K, "c has {} entries")
    part = part_picker("Part of c", K)
    is_matrix, places = part.field == "s", range(K.size)[part.entries]

    def store(values: Array, edited: list[tuple[int, int]]) -> None:
        for i, j in edited if is_matrix else ():
            values[j, i] = np.conj(values[i, j]) if i != j else values[i, j]
        whole = c.astype(np.result_type(c, values))
        whole[part.entries] = values.ravel(order="F")
        bench().c = Typed(whole, K)
        bench().changed()

    if part.size > GRID_LIMIT:
        st.caption("This part is too large for a grid. Upload c to change it.")
    elif is_matrix:
        number_grid(
            c[part.entries].reshape(part.size, -1).T,
            [f"C[:, {j}]" for j in range(part.size)],
            K,
            f"c{places[0]}",
            store,
        )
    else:
        number_grid(c[None, part.entries], [f"c[{at}]" for at in places], K, "c", store)
    return c


def constraint_controls(K: Cone) -> tuple[Any, Array, tuple[Any, ...]]:
    """A, b, and the template settings that they depend on."""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("##### Ax = b", width="stretch")
        _part_uploader("A")
        _part_uploader("b")
    names = st.multiselect("Templates", TEMPLATES, key="templates", placeholder="None", **KEPT)
    trace, entry, value = 1.0, 0, 0.0
    with st.container(horizontal=True):
        if "Fixed trace" in names:
            trace = st.number_input("Trace", format="%g", key="trace", **KEPT)
        if "Fix an entry" in names:
            entry = st.number_input("Entry of x", 0, key="entry", **KEPT)
            value = st.number_input("Its value", format="%g", key="entry value", **KEPT)
    own, b = bench().A.fitted(K, "A has {} columns"), bench().b
    if own.shape[0] != len(b):
        raise InputError(
            f"A has {count(own.shape[0], 'row')} but b has {count(len(b), 'entry', 'entries')}. Upload them both."
        )
    st.caption(f"Rows of your own: {len(b):,}")
    if max(own.shape) <= GRID_LIMIT:

        def store(values: Array, _: object) -> None:
            bench().set_rows(values[:, 1:], values[:, 0], K)

        number_grid(
            np.column_stack([b, own.toarray()]),
            ["b", *(f"x[{at}]" for at in range(K.size))],
            K,
            "A",
            store,
            num_rows="dynamic",
        )
    A, given = from_templates(names, K, trace, entry, value)
    return sparse.vstack([A, own], format="csr"), np.concatenate([given, b]), (tuple(names), trace, entry, value)


def built_problem() -> tuple[Problem, tuple[Any, ...]] | None:
    """The problem and what identifies it. Each section explains its own mismatch where it arises."""
    K = c = rows = None
    with errors_in_words():
        K = cone_controls()
    if K is None:
        return None
    with errors_in_words():
        c = point_controls(K)
    with errors_in_words():
        rows = constraint_controls(K)
    if c is not None and rows is not None:
        with errors_in_words():
            return check_problem(*rows[:2], c, K), (bench().version, K, rows[2])
    return None
