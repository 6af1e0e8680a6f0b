"""Where to get the result."""

from dataclasses import replace
from functools import partial

import streamlit as st

from sdls_core import InputError, write_matrix, write_setup
from sdls_core.files import (
    OwnWorkbook,
    ReadOptions,
    is_workbook,
    own_suffix,
    write_cholesky,
    write_loadings,
    write_result,
)
from sdls_core.messages import option
from sdls_core.report import write_report

from ..common import download, errors_in_words, remember, worded
from .request import Request
from .state import Answer, State
from .work import Source, python_call

WORKBOOK_LIMIT = 1000  # variables; a larger workbook takes longer to write than a browser waits
OTHER_TEXT_SUFFIXES = (".tsv", ".txt", ".dat", ".tab", ".cor")


def offer_downloads(state: State) -> None:
    request, answer = state.request, state.answer
    with st.container(key="downloads", horizontal=True, width="content"):
        if request is None:
            return
        stem = request.document.stem
        if answer:
            write = partial(write_matrix, answer.result.matrix, original=request.matrix)
            download("Download CSV", f"{request.document.result_stem}_valid.csv", write, type="primary")
        more = st.popover("More downloads", key="more downloads", on_change="rerun")
        if not more.open:
            return
        with more, st.container(width=340):
            if answer:
                _offer_results(request, answer)
            hint = "The matrix, rules, scenarios and settings in one file, which this page and `sdls calibrate` open."
            download("Save set-up", f"{stem}.sdls.json", partial(write_setup, request.setup), help=hint)
            download("Python call", f"{stem}.py", lambda file: file.write(python_call(request.document).encode()))


def _offer_results(request: Request, answer: Answer) -> None:
    matrix, result, source = request.matrix, answer.result, request.document.source
    stem, suffix = request.document.result_stem, own_suffix(matrix)
    write = partial(write_result, result, original=matrix)
    if len(matrix) <= WORKBOOK_LIMIT:
        if source and is_workbook(source.file()):
            with errors_in_words():
                _offer_own_workbook(request, source, answer)
        download("Workbook", f"{stem}_valid.xlsx", write, help="A new one, with the changed cells marked.")
    if suffix in OTHER_TEXT_SUFFIXES:
        download(f"As {suffix}", f"{stem}_valid{suffix}", write, help="Written the way your file was.")
    named = replace(result, scenario=request.document.scenario or None)
    download("Report", f"{stem}_report.html", partial(write_report, named))
    download("Cholesky factor", f"{stem}_cholesky.csv", partial(write_cholesky, result))
    if result.loadings is not None:
        offer_loadings(answer, "Loadings")


def offer_loadings(answer: Answer, label: str) -> None:
    download(label, f"{answer.request.document.result_stem}_loadings.csv", partial(write_loadings, answer.result))


def _offer_own_workbook(request: Request, source: Source, answer: Answer) -> None:
    """It is made before it is offered, so that what cannot be kept is said first."""
    reading = request.document.reading
    book = remember("own workbook", request.matrix_key, lambda: OwnWorkbook(source.file(), ReadOptions(**reading)))
    try:
        copy = remember("own copy", answer.id, partial(book.with_matrices, answer.result, False))
    except InputError as error:
        st.warning(worded(error.message))
        if option("replace_formulas", True) not in error.message.suggestions or not st.checkbox("Replace its formulas"):
            return
        copy = remember("own copy without formulas", answer.id, partial(book.with_matrices, answer.result, True))
    hint = "Your own file, with only the matrix's cells replaced and marked."
    download("Your workbook", f"{request.document.result_stem}_valid{book.suffix}", copy.save, help=hint)
    if copy.notes:
        st.caption(worded(*copy.notes))
