"""The answer in a sentence."""

from functools import partial

import numpy as np
import streamlit as st

from sdls_core import Status
from sdls_core.correlation import uninformative
from sdls_core.words import listing, quote

from ..common import bullets, errors_in_words, plain, remember
from .state import Answer, State, drop_job
from .work import remove_variables


def show_verdict(state: State) -> None:
    if state.error:
        with errors_in_words():
            raise state.error
    if state.diagnosis is None:
        return
    if state.answer:
        _show_answer(state.answer)
    elif not state.error:
        progress = " It is being repaired…" if state.is_running else ""
        st.info(plain(state.diagnosis.summary + progress), icon=":material/hourglass_top:")
    buttons = st.container(horizontal=True)
    if state.job is None and state.answer is None:
        buttons.button("Repair", key="repair", type="primary", icon=":material/play_arrow:")
    if state.job and state.job.stopping:
        buttons.button("Run again", on_click=drop_job, icon=":material/replay:")
    with buttons:
        _offer_to_drop(state)


def _show_answer(answer: Answer) -> None:
    result, risk = answer.result, answer.result.assessment
    was_invalid = not answer.diagnosis.valid and not result.stressed_pairs and not answer.marked.unknown.any()
    lead = "Your matrix is not valid. " if was_invalid else ""
    effect = f" {plain(risk.summary)}" if risk else ""
    box = st.success if result.info.status is Status.SOLVED else st.warning
    box(f"**{plain(lead + result.summary)}**{effect}\n\n{bullets(result.messages)}", icon=":material/task_alt:")


def _offer_to_drop(state: State) -> None:
    document = state.work.document
    empty = remember(
        "empty", document.matrix_id, lambda: np.flatnonzero(uninformative(document.frame.to_numpy()).either)
    )
    if 0 < len(empty) < len(document.labels):
        names = listing(map(quote, document.labels[empty]), most=3)
        drop = partial(remove_variables, empty.tolist())
        st.button(plain(f"Drop {names}"), on_click=state.work.do, args=("remove variables", drop))
