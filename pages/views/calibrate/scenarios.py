"""All scenarios side by side."""

from functools import partial

import streamlit as st

from sdls_core import Setup, calibrate, summary_table, write_results
from sdls_core.correlation import Outcome
from sdls_core.errors import SdlsError

from ..common import Job, download, run_live, show_table
from .downloads import WORKBOOK_LIMIT
from .state import QUICK, State


def _run_all(setup: Setup, job: Job) -> dict[str, Outcome] | None:
    results: dict[str, Outcome] = {}
    start = None
    for name in setup.names:
        try:
            result = calibrate(setup.matrix, **setup.arguments(name), start=start, callback=lambda _: job.should_stop())
            results[name], start = result, start or result
        except SdlsError as error:
            results[name] = error.with_traceback(None)
        if job.count(len(results), len(setup.names)):
            return None
    return results


def show_scenarios(state: State) -> None:
    request = state.request
    if request is None or len(request.document.rules) == 1:
        st.caption("Press **+** above the rules to add a scenario. They are then compared here.")
        return
    is_large, key = len(request.matrix) > QUICK, request.scenarios_key
    job = run_live(
        "calibrate scenarios", key, partial(_run_all, request.setup), is_large, "Run all" if is_large else None
    )
    if job:
        show_table(summary_table(job.result).drop(columns="variables").rename_axis("scenario").reset_index())
        if len(request.matrix) <= WORKBOOK_LIMIT:
            download("All scenarios", f"{request.document.stem}_scenarios.xlsx", partial(write_results, job.result))
