"""The bar above the verdict: getting a matrix onto the page, and how it was read."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from sdls_core.files import is_setup
from sdls_core.messages import Kind, Message, option
from sdls_core.words import count

from ..common import KEPT, READING_CONTROLS, bullets, plain, show_error, worded
from .controls import file_field
from .repair_choice import repair_popover
from .settings import settings_popovers
from .work import EXAMPLES, PASTED, Source, Work, open_file, use_rules, with_matrix_of

ONE_CLICK_CURES = {
    option("layout", "observations"): "Compute pairwise correlations",
    option("layout", "matrix"): "Read it as a matrix",
    option("layout", "pairs"): "Read it as pairs",
    option("returns", True): "Use their returns",
}


def matrix_source(work: Work) -> None:
    document, source = work.document, work.unread or work.document.source
    with st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="drop"):
            file_field(
                "Your matrix, or a saved set-up", "upload", partial(open_file, work), label_visibility="collapsed"
            )
        with st.popover("Paste"):
            st.text_area("Cells copied from Excel, or a table from an R console", key="pasted", height=180, **KEPT)
            st.button(
                "Use this text",
                on_click=lambda: open_file(work, Source(PASTED, st.session_state.pasted.encode())),
            )
        st.menu_button("Examples", list(EXAMPLES), key="example", on_click=_open_example, args=(work,))
        if source and len(source.tables) > 1:
            _table_picker(work, source)
        name = document.source.name if document.source else "An example"
        st.caption(plain(f"{name}: {count(len(document.frame), 'variable')}"), width="stretch")
        _how_it_was_read(work, source)
        repair_popover(work)
        settings_popovers(work)
    if work.failure:
        show_error(work.failure)
        _offer_cures(work, work.failure, work.unread)
        return
    for warning in (note for note in document.notes if note.kind is Kind.WARNING):
        st.warning(worded(warning), icon=":material/warning:")
        _offer_cures(work, warning, document.source)
    if document.remarks:
        st.warning(worded(*document.remarks), icon=":material/warning:")
    _offer_rules(work)


def _how_it_was_read(work: Work, source: Source | None) -> None:
    remarks = [note for note in work.document.notes if note.kind is not Kind.WARNING]
    title = f"How it was read ({len(remarks)})" if remarks else "How it was read"
    popover = st.popover(title, key="reading", on_change="rerun")
    if popover.open:
        with popover:
            st.markdown(bullets(remarks) or "Nothing had to be assumed.")
            if source and not is_setup(source.file()):
                _reading_options(work, source)


def _open_example(work: Work) -> None:
    if name := st.session_state.example:
        work.do("open an example", lambda _: EXAMPLES[name]())
        work.view = "repaired"


def _offer_cures(work: Work, message: Message, source: Source | None) -> None:
    for suggestion in message.suggestions:
        if source and (label := ONE_CLICK_CURES.get(suggestion)):
            st.button(label, on_click=_read_with, args=(work, source, suggestion.name, *suggestion.values))


def _offer_rules(work: Work) -> None:
    source, earlier = work.document.source, work.past[-1].document if work.past else None
    if source and source.has_rules:
        use = partial(work.do, "use the workbook's rules", partial(use_rules, source))
        st.button("Use the rules in this workbook", on_click=use, icon=":material/rule:")
    just_opened = source and earlier and earlier.source and earlier.source is not source
    if (
        just_opened
        and source
        and earlier
        and earlier.source
        and is_setup(source.file())
        and not is_setup(earlier.source.file())
    ):
        use = partial(work.do, "use the set-up on my matrix", partial(with_matrix_of, earlier))
        st.button(plain(f"Use this set-up on {earlier.source.name} instead"), on_click=use)


def _read_with(work: Work, source: Source, name: str, value: Any) -> None:
    # Read another way, the file may have other tables.
    open_file(work, replace(source, options=source.options | {"table": None, name: value}))


def _choice(work: Work, source: Source, name: str, label: str, choices: dict[Any, str], **style: Any) -> None:
    key = f"reading {name}"
    st.session_state[key] = source.options.get(name) if source.options.get(name) in choices else None
    st.selectbox(
        label,
        list(choices),
        index=None,
        format_func=choices.__getitem__,
        key=key,
        on_change=lambda: _read_with(work, source, name, st.session_state[key]),
        **style,
    )


def _table_picker(work: Work, source: Source) -> None:
    first = f"{source.tables[0]} (the first of {len(source.tables):,})"
    names = {name: name for name in source.tables}
    _choice(work, source, "table", "Table", names, placeholder=first, label_visibility="collapsed", width=220)


def _reading_options(work: Work, source: Source) -> None:
    sheets: dict[object, str] = {name: name for name in source.sheets}
    with st.container(horizontal=True, width=520):
        for name, (label, choices) in ({"sheet": ("Sheet", sheets)} | READING_CONTROLS).items():
            if len(choices) > 1:
                _choice(work, source, name, label, choices, placeholder="Automatic", width=250)
