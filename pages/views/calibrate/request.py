"""Settle what is ambiguous about the matrix by asking, and gather what is to be repaired."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sdls_core import Setup
from sdls_core.correlation import Suspicion, describe_asymmetry, describe_diagonal, suspicion
from sdls_core.files import mirrored
from sdls_core.messages import Message, as_strings

from ..common import plain, remember, worded
from .controls import bound_to
from .work import Document, Work, apply_fix

TRIANGLES = {"average": "Their average", "lower": "The lower triangle", "upper": "The upper triangle"}
DIAGONALS = {True: "Covariances: keep the variances", False: "Correlations: set the diagonal to 1"}


@dataclass(frozen=True)
class Request:
    """A document whose questions are answered, with keys that change whenever the repair would."""

    document: Document
    matrix: pd.DataFrame

    @property
    def matrix_key(self) -> Hashable:
        return self.document.matrix_id, self.document.triangle, bool(self.document.covariance)

    @property
    def _settings_key(self) -> Hashable:
        said = self.document
        return self.matrix_key, repr(said.groups), said.tables_id, said.decimals, said.min_eigenvalue, said.pars

    @property
    def _repair_key(self) -> Hashable:
        """A target that is a matrix is one of the tables, whose id stands for it."""
        chosen = self.document.repair_options.items()
        return tuple((name, None if isinstance(value, pd.DataFrame) else value) for name, value in chosen)

    @property
    def scenarios_key(self) -> Hashable:
        """Of all the scenarios, under the chosen repair."""
        return self._settings_key, self._repair_key, repr(self.document.rules)

    @property
    def common_key(self) -> Hashable:
        """Of what every kind of repair has in common, in the scenario on show."""
        return self._settings_key, repr(self.document.rules_in_force)

    @property
    def key(self) -> Hashable:
        return self.common_key, self._repair_key

    @property
    def setup(self) -> Setup:
        return self.document.setup(self.matrix)

    @property
    def common_options(self) -> dict[str, Any]:
        said = self.document
        return said.common_options | {"rules": said.rules_in_force, "groups": said.groups}

    @property
    def options(self) -> dict[str, Any]:
        return self.common_options | self.document.repair_options


def settled_request(work: Work) -> Request | None:
    """None until the user has said what was meant."""
    document = work.document
    doubt, lopsided, odd_diagonal = remember("flaws", document.matrix_id, partial(_flaws, document.frame))
    if doubt and not (document.is_meant or document.covariance):
        _ask_if_meant(work, doubt)
        return None
    if lopsided:
        _ask(work, "triangle", lopsided, "Which should be used?", TRIANGLES)
    if odd_diagonal:
        _ask(work, "covariance", odd_diagonal, "What does the matrix hold?", DIAGONALS)
    if (lopsided and document.triangle is None) or (odd_diagonal and document.covariance is None):
        return None
    if not (lopsided and document.triangle):
        return Request(document, document.frame)
    settle = partial(_from_triangle, document.frame, document.triangle)
    return Request(document, remember("settled", (document.matrix_id, document.triangle), settle))


def _flaws(frame: pd.DataFrame) -> tuple[Suspicion | None, str | None, str | None]:
    C, labels = frame.to_numpy(), frame.columns
    return suspicion(C, labels), describe_asymmetry(C, labels), describe_diagonal(C, labels)


def _ask_if_meant(work: Work, doubt: Suspicion) -> None:
    st.warning(worded(doubt.message), icon=":material/help:")
    with st.container(horizontal=True):
        if doubt.fix:
            st.button(
                doubt.fix_name, on_click=work.do, args=(doubt.fix_name, partial(apply_fix, doubt)), type="primary"
            )
        st.button("Go on with it as it is", on_click=work.do, args=("go on", partial(replace, is_meant=True)))


def _ask(work: Work, name: str, problem: str, question: str, answers: dict[Any, str]) -> None:
    if getattr(work.document, name) is None:
        st.warning(plain(problem), icon=":material/help:")
    st.radio(question, list(answers), None, answers.__getitem__, horizontal=True, **bound_to(work, name))


def _from_triangle(frame: pd.DataFrame, triangle: str) -> pd.DataFrame:
    notes: list[Message] = []
    settled = pd.DataFrame(mirrored(frame.to_numpy(), triangle, notes), frame.index, frame.columns)
    settled.attrs = frame.attrs | {"notes": [*frame.attrs.get("notes", []), *as_strings(notes)]}
    return settled
