"""The researcher's problem in this session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core.arrays import Array, Matrix
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.messages import Message
from sdls_core.problems import GALLERY, TEMPLATES, carry_over, from_templates
from sdls_core.solver import Problem

MOST_ENTRIES = 4_000_000  # of x: a semidefinite block of order 2,000


@dataclass
class Entered:
    """Data whose last axis runs over x, with the cone it was entered for. It is carried over to each new cone
    afresh, so shrinking K and growing it again loses nothing. An upload of another size waits for a K that fits."""

    values: Any
    K: Cone | None

    def fitted(self, K: Cone, name: str, unit: str) -> Any:
        if self.K is None:
            length = self.values.shape[-1]
            if length != K.size:
                raise InputError(
                    f"K describes {K} but {name} has {length} {unit}.", cure="Change K, or upload another file."
                )
            self.K = K
        return self.values if self.K == K else self.values @ carry_over(self.K, K)


class Workspace:
    c: Entered
    A: Entered  # the user's own rows; those of templates are added for each solve
    b: Array
    about: str

    def __init__(self) -> None:
        self.version = 0
        self.failure: Message | None = None  # why the last file or edit was refused
        self.load_example(next(iter(GALLERY)))

    def changed(self) -> None:
        self.version += 1
        self.failure = None

    def set_point(self, c: Array, K: Cone | None) -> None:
        self.c = Entered(c, K)
        self.changed()

    def set_rows(self, A: Matrix, b: Array, K: Cone | None) -> None:
        self.A, self.b = Entered(sparse.csr_array(A), K), b
        self.changed()

    def load(self, problem: Problem, about: str) -> None:
        A, b, c, K = problem
        self.about = about
        self.set_point(c, K)
        self.set_rows(A, b, K)
        for name, value in vars(K).items():
            st.session_state[f"K.{name}"] = ", ".join(map(str, value)) if isinstance(value, tuple) else value
        st.session_state["templates"] = []

    def load_example(self, name: str) -> None:
        problem, about, look_for = GALLERY[name]
        self.load(problem, f"{about}\nLook for: {look_for}")
        st.session_state["gallery"], st.session_state["trace"] = name, 1.0
        if template := _template_of(problem):  # a template follows a change of K, where fixed rows would not
            st.session_state["templates"] = [template]
            self.set_rows(problem.A[:0], problem.b[:0], problem.K)


def _template_of(problem: Problem) -> str | None:
    for name in TEMPLATES:
        with suppress(InputError):
            A, b = from_templates([name], problem.K)
            if np.array_equal(b, problem.b) and not (sparse.csr_array(problem.A) != A).nnz:
                return name
    return None


def workspace() -> Workspace:
    if "workbench" not in st.session_state:
        st.session_state.workbench = Workspace()
    return st.session_state.workbench


def guarded(action: Callable[..., None], *arguments: Any) -> None:
    """A refused file or edit leaves the problem as it was."""
    try:
        action(*arguments)
    except InputError as error:
        workspace().changed()  # redraws the grids without the refused edit
        workspace().failure = error.message.after("Nothing was changed. ")
