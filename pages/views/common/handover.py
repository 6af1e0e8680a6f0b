"""The problems that other pages offer to Tune."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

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
