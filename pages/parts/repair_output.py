"""What the Calibrate page says about a matrix and its repair."""

from dataclasses import dataclass
from functools import partial
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from sdls_core import Status, calibrate, plots, write_matrix
from sdls_core.correlation.diagnose import Diagnosis, cell_range
from sdls_core.correlation.result import Calibration, changes, sign_changes
from sdls_core.files.setups import write_setup
from sdls_core.plots.repair import conditioning, heatmaps, result_eigenvalues
from sdls_core.plots.report import report
from sdls_core.words import count

from .desk import desk
from .frame import bullets, download, message, remember, show
from .jobs import Job, replay
from .matrix_input import variable_picker

MOST_ROWS = 200
WORKBOOK_LIMIT = 1000  # a larger workbook takes longer to write than a browser waits


@dataclass
class Repair:
    """A result, with everything that is costly to show worked out once."""

    result: Calibration
    heatmaps: list[go.Figure]
    conditioning: str
    tables: dict[str, tuple[pd.DataFrame, int]]


def repair(matrix: pd.DataFrame, options: dict[str, Any], job: Job) -> Repair:
    result = calibrate(matrix, **options, callback=job.watch)
    unknown = matrix.isna().to_numpy()
    cells = {
        "moved": (result.matrix.to_numpy() != result._before) & ~unknown,
        "sign": sign_changes(result),
        "unknown": unknown,
    }
    tables = {name: (changes(result, MOST_ROWS, marked), int(np.triu(marked).sum())) for name, marked in cells.items()}
    return Repair(result, heatmaps(result), conditioning(result_eigenvalues(result)), tables)


def show_diagnosis(found: Diagnosis) -> None:
    if found.valid:
        st.info(message(found.summary), icon=":material/check:")
    else:
        st.warning(f"**{message(found.summary)}**\n\n{bullets(found.problems[:3])}", icon=":material/warning:")
        if rest := found.problems[3:]:  # folded away, to keep the download in sight
            st.expander(count(len(rest), "more finding")).markdown(bullets(rest))


def _stem(matrix: pd.DataFrame) -> str:
    return PurePath(matrix.attrs.get("name", "")).stem or "matrix"


def offer_setup(matrix: pd.DataFrame, options: dict[str, Any]) -> None:
    hint = "The matrix, rules and settings in one file, which this page and `sdls calibrate` both open."
    download("Save set-up", f"{_stem(matrix)}.sdls.json", partial(write_setup, matrix, options), help=hint)


def show_verdict(done: Repair, matrix: pd.DataFrame, options: dict[str, Any]) -> None:
    result, stem = done.result, _stem(matrix)
    box = st.success if result.info.status is Status.SOLVED else st.warning
    box(f"**{message(result.summary)}**\n\n{bullets(result.notes)}", icon=":material/task_alt:")
    write = partial(write_matrix, result.matrix, original=matrix)
    suffix = matrix.attrs.get("dialect", {}).get("suffix")
    with st.container(horizontal=True):
        download("Download CSV", f"{stem}_valid.csv", write, type="primary")
        if suffix in (".tsv", ".txt", ".dat", ".tab", ".cor"):
            download(f"As {suffix}", f"{stem}_valid{suffix}", write, help="Written the way your file was.")
        if len(matrix) <= WORKBOOK_LIMIT:
            download("Workbook", f"{stem}_valid.xlsx", write, help="With the changed cells marked.")
        download("Report", f"{stem}_report.html", lambda file: file.write(report(matrix, result, options).encode()))
        offer_setup(matrix, options)


def show_heatmaps(done: Repair) -> None:
    for at, (column, figure) in enumerate(zip(st.columns(3), done.heatmaps)):
        with column:
            show(figure, f"heatmap {at}")


def _table(done: Repair, name: str, title: str) -> None:
    table, total = done.tables[name]
    st.markdown(
        f"**{title}:** {count(total, 'cell')}" + (f", of which {len(table)} are listed" if total > len(table) else "")
    )
    if total:
        figures = {column: st.column_config.NumberColumn(format="%.5g") for column in ("before", "after", "change")}
        shown = table.astype({"row": str, "column": str}).dropna(axis="columns", how="all")
        st.dataframe(shown, hide_index=True, column_config=figures, height=min(38 + 35 * len(table), 250))


def _one_cell(matrix: pd.DataFrame, done: Repair | None, key: Any) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        i, j = variable_picker("Row", "cell row"), variable_picker("Column", "cell column", 1)
        now, field = matrix.iat[i, j], f"cell value {desk().version} {i} {j}"
        st.number_input(
            "Value (empty if unknown)", value=None if np.isnan(now) else float(now), step=0.05, format="%g", key=field
        )
        st.button("Set", on_click=lambda: desk().set_cell(i, j, st.session_state[field]))
    tables = {"your matrix": matrix} | ({"the repaired matrix": done.result.matrix} if done else {})
    for name, table in tables.items() if i != j else ():
        span = remember(f"range in {name}", (key, i, j), partial(cell_range, table.to_numpy(), i, j))
        room = (
            f"it could take any value from **{span[0]:.4g}** to **{span[1]:.4g}**"
            if span
            else "no value of it gives a valid matrix"
        )
        held = "unknown" if np.isnan(table.iat[i, j]) else f"{table.iat[i, j]:.4g}"
        st.markdown(f"In {name} this cell is {held}. If all others stayed, {room}.")


def show_details(matrix: pd.DataFrame, job: Job | None) -> None:
    done: Repair | None = job.result if job else None
    tabs = ["Eigenvalues", "What changed", "Convergence", "One cell"] if done else ["One cell"]
    *result_tabs, cell = st.tabs(tabs, key=f"details {len(tabs)}", on_change="rerun")
    with cell:
        if cell.open:
            _one_cell(matrix, done, job.key if job else desk().version)
    if not (job and done):
        return
    with result_tabs[0]:
        replay(job, slice(None), "calibrate", at_end=False)
        st.caption(
            f"Each iteration adjusts the matrix, then lifts its negative eigenvalues to zero. {done.conditioning}"
        )
    with result_tabs[1]:
        st.markdown(
            f"The distance from your matrix is **{done.result.distance:.6g}** (the root of the summed squares)."
        )
        _table(done, "moved", "Moved, largest first")
        _table(done, "sign", "Changed sign")
        if done.tables["unknown"][1]:
            _table(done, "unknown", "Were unknown")
    with result_tabs[2]:
        if result_tabs[2].open:
            show(plots.convergence(done.result.info.history), "convergence")
            st.caption(message(f"{done.result.info.message} Method: {done.result.info.method}."))
