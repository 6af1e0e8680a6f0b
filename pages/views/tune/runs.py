"""A run with the chosen settings: what reg did to it, what to try next, and how it compares with pinned runs."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array, norm
from sdls_core.solver import Callback, Info, Pars, Problem, Status, advise, solve

from ..common import Job, is_large, plain, remember, run_live, set_pars, show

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


def _run(problem: Problem, pars: Pars, callback: Callback) -> Run:
    x, _, info = solve(problem, pars, callback)
    return Run(pars, x, replace(info, H=None))  # H may be large, and a pinned run lives long


def run_both(problem: Problem, key: Hashable, pars: Pars) -> tuple[Run, Run | None] | None:
    """The run that was asked for and, if it uses reg, the same without. None until they are done."""

    def work(job: Job) -> tuple[Run, Run | None]:
        run = _run(problem, pars, job.watch)
        if not pars.reg or job.stopping:
            return run, None
        return run, _run(problem, replace(pars, reg=0), lambda _: job.should_stop())

    job = run_live("tune", (key, pars), work, is_large(problem))
    return job.result if job else None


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


def show_comparison(problem: Problem, key: Hashable, run: Run) -> None:
    pins: dict[str, Run] = remember("pins", key, dict)
    runs = {run.name: run} | pins
    show(plots.compare_runs({name: each.info.history for name, each in runs.items()}), "runs")
    with st.container(horizontal=True):
        st.button(
            "Pin this run",
            on_click=pins.update,
            args=({run.name: run},),
            disabled=run.name in pins or len(pins) >= MOST_PINS,
            icon=":material/keep:",
        )
        st.button("Clear pins", on_click=pins.clear, disabled=not pins)
    if pins:
        rows = [
            (name, str(info.status), info.iterations, info.evaluations, info.residual, norm(x - problem.c), info.time)
            for name, (_, x, info) in runs.items()
        ]
        table = pd.DataFrame(
            rows, columns=["run", "status", "iterations", "projections", "residual", "‖x − c‖", "CPU s"]
        )
        formats = {"residual": "%.1e", "‖x − c‖": "%.7g", "CPU s": "%.3f"}
        columns: dict[str, Any] = {name: st.column_config.NumberColumn(format=form) for name, form in formats.items()}
        st.dataframe(table, hide_index=True, column_config=columns)
