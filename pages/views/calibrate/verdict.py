"""Run the repair, and say what is wrong, what was done, and where to get the result."""

from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sdls_core import Setup, Status, calibrate, diagnose, plots, write_matrix
from sdls_core.arrays import Array
from sdls_core.correlation import Calibration, changes, conditioning, marked_cells, result_eigenvalues, uninformative
from sdls_core.files import own_suffix, write_setup
from sdls_core.report import report
from sdls_core.words import count, listing, quote

from ..common import Job, bullets, download, errors_in_words, plain, remember, run_live, show
from .request import Request
from .workspace import workspace

INSTANT = 200  # up to this many variables, every edit is solved at once
MOST_ROWS = 200
FINDINGS_IN_SIGHT = 3  # the rest are folded away, to keep the download on the screen
WORKBOOK_LIMIT = 1000  # a larger workbook takes longer to write than a browser waits
OTHER_TEXT_SUFFIXES = (".tsv", ".txt", ".dat", ".tab", ".cor")


class Cells(NamedTuple):
    largest: pd.DataFrame
    total: int


@dataclass
class Outcome:
    """A result, with everything that is costly to show worked out once."""

    result: Calibration
    heatmaps: list[go.Figure]
    conditioning: str
    moved: Cells
    changed_sign: Cells
    unknown: Cells


def _repair(request: Request, job: Job) -> Outcome:
    result = calibrate(request.matrix, **request.options, callback=job.watch)
    marked = marked_cells(result)

    def cells(chosen: Array) -> Cells:
        return Cells(changes(result, MOST_ROWS, chosen), int(np.triu(chosen).sum()))

    return Outcome(
        result,
        plots.repair_heatmaps(result),
        conditioning(result_eigenvalues(result)),
        cells(marked.moved),
        cells(marked.changed_sign),
        cells(marked.unknown),
    )


def run_repair(request: Request) -> Job | None:
    """The finished job, whose result is an `Outcome`. None while it runs, or if it failed and has said why."""
    large = len(request.matrix) > INSTANT
    with errors_in_words():
        return run_live("calibrate", request.key, partial(_repair, request), large, "Repair" if large else None)
    return None


def show_diagnosis(request: Request) -> None:
    judge = partial(diagnose, request.matrix, covariance=request.options["covariance"])
    found = remember("diagnosis", request.matrix_key, judge)
    first, rest = found.messages[:FINDINGS_IN_SIGHT], found.messages[FINDINGS_IN_SIGHT:]
    if found.valid:
        st.info(f"{plain(found.summary)}\n\n{bullets(first)}", icon=":material/check:")
    else:
        st.warning(f"**{plain(found.summary)}**\n\n{bullets(first)}", icon=":material/warning:")
    if rest:
        st.expander(count(len(rest), "more finding")).markdown(bullets(rest))
    empty = remember(
        "empty", request.matrix_key, lambda: np.flatnonzero(uninformative(request.matrix.to_numpy()).either)
    )
    if 0 < len(empty) < len(request.matrix):
        names = listing(map(quote, request.matrix.columns[empty]), most=3)
        st.button(plain(f"Drop {names}"), on_click=workspace().remove_variables, args=(empty.tolist(),))


def show_verdict(request: Request, outcome: Outcome) -> None:
    result = outcome.result
    box = st.success if result.info.status is Status.SOLVED else st.warning
    box(f"**{plain(result.summary)}**\n\n{bullets(result.messages)}", icon=":material/task_alt:")
    _offer_downloads(request, result)
    for at, (column, figure) in enumerate(zip(st.columns(len(outcome.heatmaps)), outcome.heatmaps)):
        with column:
            show(figure, f"heatmap {at}")


def _stem(matrix: pd.DataFrame) -> str:
    return PurePath(matrix.attrs.get("name", "")).stem or "matrix"


def _offer_downloads(request: Request, result: Calibration) -> None:
    matrix, options = request.matrix, request.options
    stem, suffix = _stem(matrix), own_suffix(matrix)
    write = partial(write_matrix, result.matrix, original=matrix)
    with st.container(horizontal=True):
        download("Download CSV", f"{stem}_valid.csv", write, type="primary")
        if suffix in OTHER_TEXT_SUFFIXES:
            download(f"As {suffix}", f"{stem}_valid{suffix}", write, help="Written the way your file was.")
        if len(matrix) <= WORKBOOK_LIMIT:
            download("Workbook", f"{stem}_valid.xlsx", write, help="With the changed cells marked.")
        download("Report", f"{stem}_report.html", lambda file: file.write(report(matrix, result, options).encode()))
        offer_setup(request)


def offer_setup(request: Request) -> None:
    hint = "The matrix, rules and settings in one file, which this page and `sdls calibrate` both open."
    write = partial(write_setup, Setup(request.matrix, options=request.options))
    download("Save set-up", f"{_stem(request.matrix)}.sdls.json", write, help=hint)
