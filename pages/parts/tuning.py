"""The sections of the Tune page."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from sdls_core import Status, plots, sweep
from sdls_core.arrays import Array, norm
from sdls_core.solver.info import Info
from sdls_core.solver.pars import Pars
from sdls_core.solver.problem import Problem
from sdls_core.solver.review import advise
from sdls_core.solver.solve import solve
from sdls_core.teaching.gallery import GALLERY
from sdls_core.teaching.templates import correlation_problem

from .frame import KEPT, download, plain, remember, show
from .jobs import Job, run_live
from .settings import set_pars
from .solution_output import is_large

MOST_PINS = 5


class Run(NamedTuple):
    pars: Pars
    x: Array
    info: Info

    @property
    def name(self) -> str:
        pars = self.pars
        return f"{pars.method}, eps {pars.eps:g}, reg {pars.reg:g}, maxit {pars.maxit}" + ", unscaled" * (
            not pars.scaling
        )


def chosen_problem() -> tuple[Problem, Hashable]:
    own = [f"The problem on {page}" for page in ("Workbench", "Calibrate") if f"from {page}" in st.session_state]
    names = [*own, *GALLERY]
    name = st.selectbox("Problem", names, names.index("A tangent case"), key="tuned problem", **KEPT)
    if name in GALLERY:
        st.caption(
            plain(GALLERY[name].about) + ("" if own else " A problem from Calibrate or Workbench shows up here too.")
        )
        return GALLERY[name].problem, name
    if name.endswith("Workbench"):
        return st.session_state["from Workbench"]
    key, matrix, options = st.session_state["from Calibrate"]
    st.caption(
        "Its unit diagonal and locks are used. Weights, bounds and the floor are not, and unknown cells count as 0."
    )
    return remember(
        "tuned", key, partial(correlation_problem, matrix, options.get("fixed"), options["covariance"])
    ), key


def solve_both(problem: Problem, pars: Pars, job: Job) -> list[Run]:
    """The run that was asked for and, if it uses reg, the same without."""
    x, _, info = solve(problem, pars, job.watch)
    runs = [Run(pars, x, replace(info, H=None))]
    if pars.reg and not job.stopping:
        x, _, info = solve(problem, exact := replace(pars, reg=0), lambda _: job.should_stop())
        runs.append(Run(exact, x, replace(info, H=None)))
    return runs


def show_advice(problem: Problem, run: Run, without_reg: Run | None = None) -> None:
    if without_reg:
        ours, exact = run.info, without_reg.info
        st.markdown(
            f"**What reg buys:** {ours.iterations} iterations; without, {exact.iterations} (`{exact.status}`).  \n"
            f"**What it costs:** a true residual of {ours.residual:.1e}, against {exact.residual:.1e}"
            + (
                "."
                if exact.status is Status.INFEASIBLE
                else f"; x lies {norm(run.x - without_reg.x):.1e} from that run's."
            )
        )
    for text, change in advise(problem, run.pars, run.info):
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(plain(text), width="stretch")
            label = ", ".join(
                f"{name}={value:g}" if isinstance(value, float) else f"{name}={value}" for name, value in change.items()
            )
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


def show_sweep(problem: Problem, key: Hashable, pars: Pars) -> None:
    st.markdown("##### Sweep eps × reg")
    rest = pars.method, pars.maxit, pars.scaling
    job = run_live(
        "sweep", (key, rest), lambda job: sweep(*problem, pars, callback=job.count), is_large(problem), "Sweep"
    )
    if job is None:
        return
    table = job.result
    if job.stopping:
        st.info(f"Stopped after {len(table)} runs.")
    if len(table):
        if not table.reference_reliable.all():
            st.warning("The reference is not reliable: tight solves failed or disagree. The third map is only a guide.")
        for column, name in zip(st.columns(3), ("iterations", "residual", "error")):
            with column:
                show(plots.sweep_map(table, name), f"sweep {name}")
        st.caption(
            "Darker is larger. ✕ marks a run that ran out of iterations, stalled or proved the problem infeasible."
        )
        download("The sweep as CSV", "sweep.csv", partial(table.to_csv, index=False))
