"""A run with the chosen settings: what reg did to it, what to try next, and how it compares with pinned runs."""

import math
from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array, norm
from sdls_core.solver import Callback, Info, Pars, Problem, Reference, Status, advise, solve

from ..common import Job, is_large, plain, remember, run_live, set_pars, show, show_spectra

MOST_PINS = 5  # with the present run, one for each colour


class Run(NamedTuple):
    pars: Pars
    x: Array
    info: Info

    @property
    def name(self) -> str:
        pars = self.pars
        name = f"{pars.method}, eps {pars.eps:g}, reg {pars.reg:g}, maxit {pars.maxit}"
        return name if pars.scaling else f"{name}, unscaled"


class Runs(NamedTuple):
    chosen: Run
    without_reg: Run | None  # if the chosen one uses reg
    job: Job  # holds the chosen one's spectra


def _run(problem: Problem, pars: Pars, callback: Callback) -> Run:
    x, _, info = solve(problem, pars, callback)
    return Run(pars, x, replace(info, H=None))  # H may be large, and a pinned run lives long


def run_both(problem: Problem, key: Hashable, pars: Pars) -> Runs | None:
    """The run that was asked for and, if it uses reg, the same without. None until they are done."""

    def work(job: Job) -> tuple[Run, Run | None]:
        run = _run(problem, pars, job.watch)
        if not pars.reg or job.stopping:
            return run, None
        return run, _run(problem, replace(pars, reg=0), lambda _: job.should_stop())

    job = run_live("tune", (key, pars), work, is_large(problem))
    if job is None:
        return None
    chosen, without_reg = job.result
    return Runs(chosen, without_reg, job)


def show_cost_of_reg(run: Run, without_reg: Run) -> None:
    ours, exact = run.info, without_reg.info
    gain = f"{ours.iterations} iterations; without, {exact.iterations} (`{exact.status}`)"
    cost = f"a true residual of {ours.residual:.1e}, against {exact.residual:.1e}"
    if exact.status is not Status.INFEASIBLE:
        cost += f"; x lies {norm(run.x - without_reg.x):.1e} from that run's"
    st.markdown(f"**What reg buys:** {gain}.  \n**What it costs:** {cost}.")


def _setting(name: str, value: Any) -> str:
    return f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}"


def show_advice(problem: Problem, run: Run) -> None:
    for text, change in advise(problem, run.pars, run.info):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(plain(text), width="stretch")
            label = ", ".join(_setting(name, value) for name, value in change.items())
            st.button(f"Try {label}", on_click=set_pars, args=("tune", change), icon=":material/lightbulb:")


def show_comparison(problem: Problem, key: Hashable, run: Run, reference: Reference | None) -> None:
    pins: dict[str, Run] = remember("pins", key, dict)
    runs = {run.name: run} | pins
    show(plots.compare_runs({name: each.info.history for name, each in runs.items()}, dual_value=True), "runs")
    with st.container(horizontal=True, vertical_alignment="center"):
        penalty = ", with reg's ½·reg·‖y‖² in it" if run.pars.reg else ""
        st.markdown(f"The dual value ends at **f = {run.info.f:.10g}**{penalty}.", width="stretch")
        st.button(
            "Pin this run",
            on_click=pins.update,
            args=({run.name: run},),
            disabled=run.name in pins or len(pins) >= MOST_PINS,
            icon=":material/keep:",
        )
        st.button("Clear pins", on_click=pins.clear, disabled=not pins)
    if pins:
        _show_table(problem, runs, reference)


def _show_table(problem: Problem, runs: dict[str, Run], reference: Reference | None) -> None:
    rows = [
        {
            "run": name,
            "status": str(info.status),
            "iterations": info.iterations,
            "projections": info.evaluations,
            "residual": info.residual,
            "error": reference.error(x) if reference else math.nan,
            "dual value": info.f,
            "‖x − c‖": norm(x - problem.c),
            "CPU s": info.time,
        }
        for name, (_, x, info) in runs.items()
    ]
    formats = {"residual": "%.1e", "error": "%.1e", "dual value": "%.7g", "‖x − c‖": "%.7g", "CPU s": "%.3f"}
    columns: dict[str, Any] = {name: st.column_config.NumberColumn(format=form) for name, form in formats.items()}
    st.dataframe(pd.DataFrame(rows).dropna(axis="columns"), hide_index=True, column_config=columns)


def show_spectrum(problem: Problem, runs: Runs) -> None:
    st.markdown("##### The spectrum of c + Aᵀy, before and after projection")
    show_spectra(problem, runs.job, "tune")
