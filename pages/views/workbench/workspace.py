"""The researcher's problem in this session."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st
from scipy import sparse

from sdls_core.arrays import Array
from sdls_core.cones import Cone
from sdls_core.errors import InputError
from sdls_core.messages import Message
from sdls_core.problems import GALLERY, TEMPLATES, Rows, carry_over, from_templates, read_equations, rewrite_equations
from sdls_core.solver import Problem
from sdls_core.words import count

MOST_ENTRIES = 4_000_000  # of x: a semidefinite block of order 2,000
MOST_REPLACED_TEXTS = 20  # keeps their list on the page within reason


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
    """The user's own rows are held as numbers, which follow a change of K by `carry_over`, until they are typed as
    equations. From then on the text rules: it is read afresh for each K, and an edit of the grid rewrites it."""

    c: Entered
    A: Entered  # the user's own rows; those of templates are added for each solve
    b: Array
    complex_rows: tuple[int, ...]
    about: str

    def __init__(self) -> None:
        self.version = 0
        self.failure: Message | None = None  # why the last file or edit was refused
        self.typed: str | None = None
        self.replaced_texts: list[str] = []  # typed, and then replaced by an example or a file; the latest first
        self._last_read: tuple[str, Cone] | None = None
        self.load_example(next(iter(GALLERY)))

    def changed(self) -> None:
        self.version += 1
        self.failure = None

    def set_point(self, c: Array, K: Cone | None) -> None:
        self.c = Entered(c, K)
        self.changed()

    def rows(self, K: Cone) -> Rows:
        if self.typed is not None and self._last_read != (self.typed, K):
            self._hold(read_equations(self.typed, K), K)
            self._last_read = self.typed, K
        A = self.A.fitted(K, "A", "columns")
        if A.shape[0] != len(self.b):
            text = f"A has {count(A.shape[0], 'row')} but b has {count(len(self.b), 'entry', 'entries')}."
            raise InputError(text, cure="Upload them both.")
        return Rows(A, self.b, tuple(number for number in self.complex_rows if number <= len(self.b)))

    def type_rows(self, text: str) -> None:
        self.typed = text
        self.changed()

    def edit_rows(self, rows: Rows, K: Cone) -> None:
        if self.typed is None:
            self.replace_rows(rows, K)
        else:
            self.type_rows(rewrite_equations(self.typed, rows, K))

    def replace_rows(self, rows: Rows, K: Cone | None) -> None:
        if self.typed and self.typed.strip():
            others = [text for text in self.replaced_texts if text != self.typed]
            self.replaced_texts = [self.typed, *others][:MOST_REPLACED_TEXTS]
        self.typed = self._last_read = None
        self._hold(rows, K)
        self.changed()

    def _hold(self, rows: Rows, K: Cone | None) -> None:
        self.A, self.b, self.complex_rows = Entered(sparse.csr_array(rows.A), K), rows.b, rows.complex_rows

    def load(self, problem: Problem, about: str) -> None:
        rows = Rows(problem.A, problem.b, tuple(problem.K.ycomplex))
        K = replace(problem.K, ycomplex=())
        self.about = about
        self.set_point(problem.c, K)
        self.replace_rows(rows, K)
        for name, value in vars(K).items():
            st.session_state[f"K.{name}"] = ", ".join(map(str, value)) if isinstance(value, tuple) else value
        st.session_state["templates"] = []

    def load_example(self, name: str) -> None:
        problem, about, look_for = GALLERY[name]
        self.load(problem, f"{about}\nLook for: {look_for}")
        st.session_state["gallery"], st.session_state["trace"] = name, 1.0
        if template := _template_of(problem):  # a template follows a change of K, where fixed rows would not
            st.session_state["templates"] = [template]
            self.replace_rows(Rows(problem.A[:0], problem.b[:0]), problem.K)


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
