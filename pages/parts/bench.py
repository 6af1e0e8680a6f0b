"""The researcher's problem in this session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core.arrays import Array, Matrix
from sdls_core.cones.cone import Cone
from sdls_core.errors import InputError
from sdls_core.solver.problem import Problem
from sdls_core.teaching.editing import carry_over
from sdls_core.teaching.gallery import GALLERY
from sdls_core.teaching.templates import TEMPLATES, from_templates

MOST_ENTRIES = 4_000_000


@dataclass
class Typed:
    """Data whose last axis runs over x, with the cone it was entered for. It is carried over to each new cone
    afresh, so shrinking K and growing it again loses nothing. An upload of another size waits for a K that fits."""

    values: Any
    K: Cone | None

    def fitted(self, K: Cone, what: str) -> Any:
        if self.K is None and self.values.shape[-1] != K.size:
            raise InputError(
                f"K describes {K} but {what.format(self.values.shape[-1])}. Change K, or upload another file."
            )
        self.K = self.K or K
        return self.values if self.K == K else self.values @ carry_over(self.K, K)


class Bench:
    c: Typed
    A: Typed
    b: Array
    about: str

    def __init__(self) -> None:
        self.version, self.failure = 0, ""
        self.load_example(next(iter(GALLERY)))

    def changed(self) -> None:
        self.version, self.failure = self.version + 1, ""

    def set_rows(self, A: Matrix, b: Array, K: Cone | None) -> None:
        self.A, self.b = Typed(sparse.csr_array(A), K), b
        self.changed()

    def load(self, problem: Problem, about: str) -> None:
        A, b, c, K = problem
        self.c, self.about = Typed(c, K), about
        self.set_rows(A, b, K)
        for name, value in vars(K).items():
            st.session_state[f"K.{name}"] = ", ".join(map(str, value)) if isinstance(value, tuple) else value
        st.session_state["templates"] = []

    def load_example(self, name: str) -> None:
        problem, about, look_for = GALLERY[name]
        self.load(problem, f"{about}\nLook for: {look_for}")
        st.session_state["gallery"], st.session_state["trace"] = name, 1.0
        for template in TEMPLATES:  # a template follows a change of K, where fixed rows would not
            with suppress(InputError):
                A, b = from_templates([template], problem.K)
                if np.array_equal(b, problem.b) and not (sparse.csr_array(problem.A) != A).nnz:
                    st.session_state["templates"] = [template]
                    self.set_rows(A[:0], b[:0], problem.K)
                    break


def bench() -> Bench:
    if "bench" not in st.session_state:
        st.session_state.bench = Bench()
    return st.session_state.bench


def guarded(action: Callable[..., None], *arguments: Any) -> None:
    """A refused file or edit leaves the problem as it was."""
    try:
        action(*arguments)
    except InputError as error:
        bench().changed()
        bench().failure = f"Nothing was changed. {error}"
