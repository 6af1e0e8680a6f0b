"""Solving the Workbench's problem, and what the page says about the solve."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core import plots
from sdls_core.arrays import Array
from sdls_core.cones import parts
from sdls_core.files import write_solution
from sdls_core.problems import as_program
from sdls_core.solver import Info, Pars, Problem, certificate_figures, optimality, solve

from ..common import HandedProblem, Job, download, hand_to_tune, is_large, remember, replay, run_live, show, show_status
from .cone_input import part_picker
from .number_grid import GRID_LIMIT
from .problem_input import BuiltProblem


def run_solve(built: BuiltProblem, pars: Pars) -> Job | None:
    problem, key = built
    hand_to_tune("Workbench", HandedProblem(key, lambda: problem))
    large = is_large(problem)
    button = "Solve" if large else None
    return run_live("workbench", (key, pars), lambda job: solve(problem, pars, job.watch), large, button)


def show_certificate(problem: Problem, d: Array) -> None:
    gain, projection_length = certificate_figures(problem, d)
    st.markdown(
        f"**The proof.** Add up the equations with the weights d below. The right side is bᵀd = {gain:.3g}, which is "
        f"positive. The left side is ⟨Aᵀd, x⟩, which no x in K makes positive, because Aᵀd projects onto zero "
        f"(to within {projection_length:.0e}). The rows with the largest weights are the ones in conflict."
    )
    show(plots.certificate(d), "certificate")


def _spectra(problem: Problem, job: Job) -> None:
    blocks = [part for part in parts(problem.K) if part.kind.has_blocks]
    if not blocks:
        st.caption("K has only free and nonnegative entries, so there are no blocks with a spectrum.")
        return
    at = blocks.index(part_picker("Block", problem.K, only_blocks=True))
    replay(job, slice(job.spectrum_starts[at], job.spectrum_starts[at + 1]), "workbench", at_end=True)


def _answer(problem: Problem, x: Array) -> None:
    part = part_picker("Part of x", problem.K)
    table = pd.DataFrame(x[part.entries].reshape(-1, part.size).T if part.kind.is_matrix else x[None, part.entries])
    if part.size > GRID_LIMIT:
        st.caption(f"Only the first {GRID_LIMIT} rows and columns are shown.")
    show_entry = (lambda z: f"{z.real:.5g}{z.imag:+.5g}i") if np.iscomplexobj(x) else "{:.6g}".format
    st.dataframe(table.iloc[:GRID_LIMIT, :GRID_LIMIT].map(show_entry), hide_index=True)


def _column(values: Array) -> bytes:
    return "".join(f"{str(value).strip('()')}\n" for value in values.tolist()).encode()


def show_solution(problem: Problem, pars: Pars, job: Job) -> None:
    x, y, info = job.result
    show_status(problem, x, info)
    if info.certificate is not None:
        show_certificate(problem, info.certificate)
    show(plots.convergence(info.history), "convergence")
    spectra, answer, conditions = st.tabs(["Spectra", "x", "Optimality"])
    with spectra:
        _spectra(problem, job)
    with answer:
        _answer(problem, x)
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
