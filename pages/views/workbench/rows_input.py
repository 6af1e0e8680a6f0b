"""The rows of Ax = b, as equations and as a grid. Each shows what was entered in the other."""

import numpy as np
import streamlit as st

from sdls_core.arrays import numbers
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.problems import EquationError, Rows, Unknowns, fits_as_text, write_equations
from sdls_core.words import count, listing

from ..common import KEPT, plain, show_error
from .cone_input import whole_numbers
from .number_grid import GRID_LIMIT, GridEdit, number_grid
from .workspace import guarded, workspace

TEXT_KEY, COMPLEX_ROWS_KEY = "equations", "complex rows"
# Lines do not wrap, so that what looks like a line is one equation.
STYLE = f"""<style>
.st-key-{TEXT_KEY} textarea {{font-family: "Source Code Pro", monospace; font-variant-ligatures: none;
    white-space: pre; overflow-x: auto; min-height: 4rem; max-height: 20rem}}
</style>"""
MOST_LINES_UNSCROLLED, SCROLLED_HEIGHT = 8, 200  # the second in pixels
SYNTAX = """One linear equation a line. `#` starts a comment.

- `x[3]` is an entry of x, and `sum(x)` adds them all.
- `X[1,2]` is row 1, column 2 of the semidefinite block; several blocks are `X1`, `X2`, … \
There are `trace(X)` and `sum(X)` too.
- Both sides may hold unknowns, numbers such as `1e-3`, `1/3` or `sqrt(2)`, brackets and `+ - * /`.
- With complex entries, `X[1,2] = 0.3 + 0.4i` binds both parts, and `Re(…)` or `Im(…)` only one.
"""


def own_rows(K: Cone) -> Rows | None:
    """None while the typed equations hold a mistake."""
    st.html(STYLE)
    rows, mistake = None, None
    try:
        rows = workspace().rows(K)
    except EquationError as error:
        mistake = error
    equations, grid = st.tabs(["Equations", "Grid"], key="rows as", on_change="rerun")
    with equations:
        _text_box(_own_text(rows, K), Unknowns(K))
    with grid:
        if rows is None:
            st.caption("The grid returns once the equations are corrected.")
        elif grid.open:
            _grid(rows, K)
            _complex_rows_field(rows, K)
    if mistake:
        show_error(mistake.message)
        st.code(mistake.excerpt, language=None)
    return rows


def _own_text(rows: Rows | None, K: Cone) -> str | None:
    """What was typed, or else the rows written out. None if they are too many for that."""
    if rows is None or workspace().typed is not None:
        return workspace().typed
    return "\n".join(write_equations(rows, K)) if fits_as_text(rows) else None


def _show_in(key: str, text: str) -> None:
    """Only a change is sent to the browser: anything sent would replace what is being typed there."""
    if st.session_state.get(key) != text:
        st.session_state[key] = text


def _read_box() -> None:
    workspace().type_rows(st.session_state[TEXT_KEY])


def _text_box(text: str | None, unknowns: Unknowns) -> None:
    if text is None:
        st.caption(f"A has {count(len(workspace().b), 'row')}, with too much in them to read as equations.")
        return
    _show_in(TEXT_KEY, text)
    st.text_area(
        "Equations, one a line. **Positions count from 1**, here and on the whole page.",
        key=TEXT_KEY,
        height="content",
        placeholder=_example(unknowns),
        help=SYNTAX,
        on_change=_read_box,
        **KEPT,
    )
    st.caption(plain(_legend(unknowns)))


def _example(unknowns: Unknowns) -> str:
    if unknowns.blocks:
        name, order = unknowns.blocks[0][:2]
        return f"Add your own, such as {name}[1,{min(order, 2)}] = 0.3"
    return f"Add your own, such as x[1] + 2 x[{min(unknowns.size, 3)}] = 4"


def _legend(unknowns: Unknowns) -> str:
    vector = f"x runs from x[1] to x[{unknowns.size}]"
    if not unknowns.blocks:
        return f"{vector}."
    blocks = listing((f"{block.name} ({block.order}×{block.order})" for block in unknowns.blocks), most=4)
    return f"{vector}, and holds {blocks} column by column."


def _grid(rows: Rows, K: Cone) -> None:
    """A column for each unknown. X[1,2] and X[2,1] of a real block are one, just as in the equations."""
    unknowns = Unknowns(K)
    if max(rows.A.shape) > GRID_LIMIT:
        st.caption(f"A grid holds up to {GRID_LIMIT} rows and columns, and A is {len(rows.b):,}×{K.size:,} here.")
        return
    positions = unknowns.distinct()

    def store(edit: GridEdit) -> None:
        A, b = np.zeros((len(edit.values), K.size), dtype=edit.values.dtype), edit.values[:, 0]
        A[:, positions] = edit.values[:, 1:]
        edited = Rows(unknowns.split(numbers(A, "A")), numbers(b, "b"), _complex_rows_after(edit, rows))
        workspace().edit_rows(edited, K)

    table = np.column_stack([rows.b, unknowns.folded(rows.A).toarray()[:, positions]])
    columns = ["b", *map(unknowns.name, positions)]
    number_grid(table, columns, K, "A", store, num_rows="dynamic")


def _complex_rows_after(edit: GridEdit, before: Rows) -> tuple[int, ...]:
    """A row stays complex wherever it moves, and becomes so if a complex b is entered for it."""
    chosen = []
    for number, (total, source) in enumerate(zip(edit.values[:, 0], edit.sources), 1):
        was_complex = source is not None and source + 1 in before.complex_rows
        is_entered = source is None or (source, 0) in edit.cells
        if was_complex or (is_entered and total.imag):
            chosen.append(number)
    return tuple(chosen)


def _complex_rows_field(rows: Rows, K: Cone) -> None:
    if not (K.scomplex or K.xcomplex or rows.complex_rows or np.iscomplexobj(rows.A) or np.iscomplexobj(rows.b)):
        return
    _show_in(COMPLEX_ROWS_KEY, ", ".join(map(str, rows.complex_rows)))
    st.text_input(
        "Complex rows",
        key=COMPLEX_ROWS_KEY,
        placeholder="none",
        help="The rows whose imaginary part binds too. Of the others, only the real part does.",
        on_change=guarded,
        args=(_set_complex_rows, rows, K),
        **KEPT,
    )


def _set_complex_rows(rows: Rows, K: Cone) -> None:
    chosen = sorted(set(whole_numbers(st.session_state[COMPLEX_ROWS_KEY], "Complex rows")))
    if outside := [number for number in chosen if not 1 <= number <= len(rows.b)]:
        text = f"Complex rows names row {outside[0]}, but the grid has {count(len(rows.b), 'row')}."
        raise InputError(text, cure="Count them from 1.")
    workspace().edit_rows(Rows(rows.A, rows.b, tuple(chosen)), K)


def show_replaced_texts() -> None:
    if texts := workspace().replaced_texts:
        with st.expander("Equations that you typed earlier"):
            for text in texts:
                _show_lines(text)


def _show_lines(text: str) -> None:
    is_long = text.count("\n") >= MOST_LINES_UNSCROLLED
    st.code(text, language=None, wrap_lines=True, height=SCROLLED_HEIGHT if is_long else "content")


def show_template_rows(added: Rows, own: Rows | None, K: Cone) -> None:
    if not len(added.b):
        return
    if not fits_as_text(added):
        st.caption(f"They add {count(len(added.b), 'row')}, which would be too much to read as equations.")
        return
    text = "\n".join(write_equations(added, K))
    _show_lines(text)
    if _own_text(own, K) is not None:
        st.button("Edit these as equations", on_click=_take_over, args=(text,), icon=":material/edit:")


def _take_over(template_text: str) -> None:
    """It goes through the box, since this click may be what ended some typing there."""
    own_text = st.session_state[TEXT_KEY].rstrip()
    st.session_state[TEXT_KEY] = f"{own_text}\n{template_text}" if own_text else template_text
    st.session_state["templates"] = []
    _read_box()
