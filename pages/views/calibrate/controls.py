"""Controls that several sections use."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import streamlit as st

from .work import Source, Work


def bound_to(work: Work, name: str, key: str | None = None, act: str | None = None) -> dict[str, Any]:
    """The arguments that tie a control to this field of the document. `act` is what Undo calls a change of it."""
    key, act = key or name, act or f"set {name.replace('_', ' ')}"
    st.session_state[key] = getattr(work.document, name)

    def change() -> None:
        work.do(act, lambda document: replace(document, **{name: st.session_state[key]}))

    return {"key": key, "on_change": change}


def file_field(label: str, slot: str, use: Callable[[Source], Any], **style: Any) -> None:
    """It is emptied after each file, so that the same one can be dropped again."""
    key = f"{slot} {st.session_state.setdefault(f'{slot} uses', 0)}"

    def take() -> None:
        if file := st.session_state.get(key):
            st.session_state[f"{slot} uses"] += 1
            use(Source(file.name, file.getvalue()))

    st.file_uploader(label, key=key, on_change=take, **style)
