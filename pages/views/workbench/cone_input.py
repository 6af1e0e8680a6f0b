"""Choosing the cone K, and one of its parts."""

import re

import streamlit as st

from sdls_core import plots
from sdls_core.cones import KINDS, Cone, as_cone
from sdls_core.errors import InputError
from sdls_core.words import quote

from ..common import KEPT, show
from .workspace import MOST_ENTRIES

COUNTS = {name: f"{kind.name.capitalize()} entries" for name, kind in KINDS.items() if not kind.has_blocks}
SIZE_LISTS = {
    name: f"{kind.name.capitalize()} {'orders' if kind.is_matrix else 'sizes'}"
    for name, kind in KINDS.items()
    if kind.has_blocks
}
COMPLEX_LISTS = {"scomplex": "Hermitian blocks", "xcomplex": "Complex entries"}  # complex rows are chosen with the rows
_WHOLE_NUMBERS = re.compile(r"[\s,;]*(\d{1,9}([\s,;]+|$))*", re.ASCII)


def _text_fields(labels: dict[str, str]) -> dict[str, str]:
    return {name: st.text_input(label, key=f"K.{name}", placeholder="none", **KEPT) for name, label in labels.items()}


def whole_numbers(text: str, label: str) -> list[int]:
    if not _WHOLE_NUMBERS.fullmatch(text):
        raise InputError(f"{label} reads {quote(text)}.", cure="Give whole numbers, such as 3, 2.")
    return list(map(int, re.findall(r"\d+", text)))


def cone_controls() -> Cone:
    """Every field is drawn before any is parsed, so that a mistake in one does not hide the others."""
    st.markdown("##### The cone K")
    with st.container(horizontal=True):
        counts = {
            name: st.number_input(label, 0, MOST_ENTRIES, key=f"K.{name}", **KEPT) for name, label in COUNTS.items()
        }
    with st.container(horizontal=True):
        texts = _text_fields(SIZE_LISTS)
    with st.expander("Complex parts, counted from 1"), st.container(horizontal=True):
        texts |= _text_fields(COMPLEX_LISTS)
    lists = {name: whole_numbers(texts[name], label) for name, label in (SIZE_LISTS | COMPLEX_LISTS).items()}
    K = as_cone(counts | lists)
    if not 0 < K.size <= MOST_ENTRIES:
        raise InputError(f"K describes {K}.", cure=f"Choose from 1 to {MOST_ENTRIES:,}, or use the library.")
    show(plots.cone_strip(K, from_one=True), "strip")
    return K
