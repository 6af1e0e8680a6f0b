"""What one page offers to another: problems to Tune, and a matrix to the Classroom."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import pandas as pd
import streamlit as st

from sdls_core.solver import Problem


class HandedProblem(NamedTuple):
    key: Hashable  # changes whenever the problem does
    build: Callable[[], Problem]
    caption: str = ""


def handed_problems() -> dict[str, HandedProblem]:
    return st.session_state.setdefault("handed problems", {})


def hand_to_tune(page: str, problem: HandedProblem) -> None:
    handed_problems()[f"The problem on {page}"] = problem


class HandedMatrix(NamedTuple):
    key: Hashable  # changes whenever the matrix does
    matrix: pd.DataFrame
    covariance: bool


def handed_matrix() -> HandedMatrix | None:
    return st.session_state.get("handed matrix")


def hand_to_classroom(matrix: HandedMatrix | None) -> None:
    st.session_state["handed matrix"] = matrix
