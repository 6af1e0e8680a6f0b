"""What the Workbench and Tune pages say about a solve."""

from functools import partial

import numpy as np
import pandas as pd
import streamlit as st

from sdls_core import Status, plots
from sdls_core.arrays import Array, norm
from sdls_core.cones.cone import parts
from sdls_core.files.problems import write_solution
from sdls_core.solver.info import Info
from sdls_core.solver.pars import Pars
from sdls_core.solver.problem import Problem
from sdls_core.solver.review import certificate_figures, optimality
from sdls_core.teaching.editing import as_program
from sdls_core.words import count

from .frame import download, message, remember, show
from .jobs import Job, replay
from .problem_input import GRID_LIMIT, part_picker


def is_large(problem: Problem) -> bool:
    return problem.K.size > 40_000 or len(problem.b) > 5000


def show_status(problem: Problem, x: Array, info: Info) -> None:
    box = {Status.SOLVED: st.success, Status.REGULARIZED: st.info}.get(info.status, st.warning)
    effort = f"{count(info.iterations, 'iteration')} and {count(info.evaluations, 'projection')}"
    distance = "" if info.status is Status.INFEASIBLE else f" ‖x − c‖ = {norm(x - problem.c):.8g}."
    box(f"**{message(info.message)}**\n\nStatus `{info.status}` after {effort}.{distance}")


def show_certificate(problem: Problem, d: Array) -> None:
    gain, leak = certificate_figures(problem, d)
    st.markdown(
        f"**The proof.** Add up the equations with the weights d below. The right side is bᵀd = {gain:.3g}, which is "
        f"positive. The left side is ⟨Aᵀd, x⟩, which no x in K makes positive, because Aᵀd projects onto zero "
        f"(to within {leak:.0e}). The rows with the largest weights are the ones in conflict."
    )
    show(plots.certificate(d), "certificate")


def _spectra(problem: Problem, job: Job) -> None:
    K = problem.K
    if not (K.q or K.r or K.s):
        st.caption("K has only free and nonnegative entries, so there are no blocks with a spectrum.")
        return
    chosen = part_picker("Block", K, "qrs")
    sizes = [
        part.size if part.field == "s" else 2
        for part in parts(K)
        if part.field in "qrs" and part.entries.start <= chosen.entries.start
    ]
    replay(job, slice(sum(sizes[:-1]), sum(sizes)), "workbench", at_end=True)


def _answer(problem: Problem, x: Array) -> None:
    part = part_picker("Part of x", problem.K)
    table = pd.DataFrame(x[part.entries].reshape(-1, part.size).T if part.field == "s" else x[None, part.entries])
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
        table = remember("optimality", job, partial(optimality, problem, x, y, pars.eps))
        st.markdown(
            "All four conditions hold, which proves x nearest." if table.holds.all() else "Not all conditions hold."
        )
        figures = dict.fromkeys(("violation", "allowed"), st.column_config.NumberColumn(format="%.1e"))
        st.dataframe(table, hide_index=True, column_config=figures)
    with st.container(horizontal=True):
        download("x", "x.csv", lambda file: file.write(_column(x)))
        download("y", "y.csv", lambda file: file.write(_column(y)))
        download("History", "history.csv", partial(info.history.to_csv, index=False))
        download("All as .mat", "solution.mat", partial(write_solution, x, y, info))
        download("All as .npz", "solution.npz", partial(write_solution, x, y, info))
        download("Python code", "repeat_run.py", lambda file: file.write(as_program(problem, pars).encode()))
