"""Solving the Workbench's problem, and what the page says about the solve."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.files import write_solution
from sdls_core.problems import Unknowns, as_program
from sdls_core.solver import Info, Pars, Problem, certificate_figures, optimality, solve

from ..common import (
    HandedProblem,
    Job,
    download,
    equations_of,
    hand_to_tune,
    is_large,
    part_picker,
    remember,
    run_live,
    show,
    show_spectra,
    show_status,
)
from .number_grid import GRID_LIMIT
from .problem_input import BuiltProblem

MOST_MULTIPLIERS = 1000  # on the page; the download has them all
NARROW_COLUMN = 20  # pixels, before the spare width is shared out


def run_solve(built: BuiltProblem, pars: Pars) -> Job | None:
    problem, key = built
    hand_to_tune("Workbench", HandedProblem(key, lambda: problem))
    large = is_large(problem)
    button = "Solve" if large else None
    return run_live("workbench", (key, pars), lambda job: solve(problem, pars, job.watch), large, button)


def _by_row(problem: Problem, name: str, values: Array) -> pd.DataFrame:
    """A number for each row of A, beside its equation if the problem is small."""
    table = pd.DataFrame({"row": np.arange(1, len(values) + 1), name: values})
    if (equations := equations_of(problem)) is not None:
        table["equation"] = equations
    return table


def _figure(z: complex) -> str:
    return f"{z.real:.5g}{z.imag:+.5g}i" if isinstance(z, complex) else f"{z:.6g}"


def _show_rows(table: pd.DataFrame, name: str) -> None:
    narrow = {column: st.column_config.Column(width=NARROW_COLUMN) for column in ("row", name)}
    st.dataframe(table.assign(**{name: table[name].map(_figure)}), hide_index=True, column_config=narrow)


def show_certificate(problem: Problem, d: Array) -> None:
    gain, projection_length = certificate_figures(problem, d)
    st.markdown(
        f"**The proof.** Add up the equations with the weights d below. The right side is bᵀd = {gain:.3g}, which is "
        f"positive. The left side is ⟨Aᵀd, x⟩, which no x in K makes positive, because Aᵀd projects onto zero "
        f"(to within {projection_length:.0e}). The rows with the largest weights are the ones in conflict."
    )
    show(plots.certificate(d, from_one=True), "certificate")
    if "equation" in (table := _by_row(problem, "d", d)):
        _show_rows(table.sort_values("d", key=np.abs, ascending=False, kind="stable"), "d")


def _answer(problem: Problem, x: Array) -> None:
    part, unknowns = part_picker("Part of x", problem.K), Unknowns(problem.K)
    shown = range(min(part.size, GRID_LIMIT))
    if part.size > GRID_LIMIT:
        st.caption(f"Only the first {GRID_LIMIT} rows and columns are shown.")
    if block := unknowns.block_at(part.entries.start):
        X = x[part.entries].reshape(part.size, part.size).T[:GRID_LIMIT, :GRID_LIMIT]
        table = pd.DataFrame(X, [i + 1 for i in shown], [f"{block.name}[:,{j + 1}]" for j in shown])
    else:
        names = [unknowns.name(part.entries.start + at) for at in shown]
        table = pd.DataFrame([x[part.entries][:GRID_LIMIT]], columns=names)
    st.dataframe(table.map(_figure), hide_index=block is None)


def _multipliers(problem: Problem, y: Array) -> None:
    if len(y) > MOST_MULTIPLIERS:
        st.caption(f"Only the first {MOST_MULTIPLIERS:,} rows are shown.")
    _show_rows(_by_row(problem, "y", y).head(MOST_MULTIPLIERS), "y")


def _column(values: Array) -> bytes:
    return "".join(f"{str(value).strip('()')}\n" for value in values.tolist()).encode()


def show_solution(problem: Problem, pars: Pars, job: Job) -> None:
    x, y, info = job.result
    show_status(problem, x, info)
    if info.certificate is not None:
        show_certificate(problem, info.certificate)
    show(plots.convergence(info.history), "convergence")
    spectra, answer, multipliers, conditions = st.tabs(["Spectra", "x", "y", "Optimality"], key="solution tabs")
    with spectra:
        show_spectra(problem, job, "workbench")
    with answer:
        _answer(problem, x)
    with multipliers:
        _multipliers(problem, y)
    with conditions:
        _conditions(remember("optimality", job, partial(optimality, problem, x, y, pars.eps)))
    _downloads(problem, pars, x, y, info)


def _conditions(table: pd.DataFrame) -> None:
    st.markdown(
        "All four conditions hold, which proves x nearest." if table.holds.all() else "Not all conditions hold."
    )
    figures = dict.fromkeys(("violation", "allowed"), st.column_config.NumberColumn(format="%.1e"))
    st.dataframe(table, hide_index=True, column_config=figures)


def _downloads(problem: Problem, pars: Pars, x: Array, y: Array, info: Info) -> None:
    with st.container(horizontal=True):
        download("x", "x.csv", lambda file: file.write(_column(x)))
        download("y", "y.csv", lambda file: file.write(_column(y)))
        download("History", "history.csv", partial(info.history.to_csv, index=False))
        download("All as .mat", "solution.mat", partial(write_solution, x, y, info))
        download("All as .npz", "solution.npz", partial(write_solution, x, y, info))
        download("Python code", "repeat_run.py", lambda file: file.write(as_program(problem, pars).encode()))
