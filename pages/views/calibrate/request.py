"""Settle what is ambiguous about the matrix by asking, and gather what is to be repaired."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from sdls_core.correlation import Suspicion, describe_asymmetry, describe_diagonal, suspicion
from sdls_core.files import mirrored
from sdls_core.messages import Message, as_strings
from sdls_core.problems import correlation_problem

from ..common import KEPT, HandedProblem, hand_to_tune, plain, remember, worded
from .workspace import workspace

TRIANGLES = {"average": "Their average", "lower": "The lower triangle", "upper": "The upper triangle"}
DIAGONALS = {True: "Covariances: keep the variances", False: "Correlations: set the diagonal to 1"}
AS_TUNED = "Its unit diagonal and locks are used. Weights, bounds and the floor are not, and unknown cells count as 0."


@dataclass(frozen=True)
class Request:
    """The arguments of `calibrate`, with keys that change whenever they do. Hashing the matrices would be slow."""

    matrix: pd.DataFrame
    options: dict[str, Any]
    matrix_key: Hashable
    key: Hashable


def settled_request(options: dict[str, Any]) -> Request | None:
    """None until the user has said what was meant."""
    work = workspace()
    doubt = remember("suspicion", work.version, partial(suspicion, work.frame.to_numpy(), work.frame.columns))
    if doubt and not _is_meant(doubt):
        return None
    lopsided, odd_diagonal = remember("flaws", work.version, partial(_flaws, work.frame))
    triangle, covariance = None, False
    if lopsided:
        triangle = _ask(lopsided, "Which should be used?", TRIANGLES, f"triangle {work.loads}")
    if odd_diagonal:
        covariance = _ask(odd_diagonal, "What does the matrix hold?", DIAGONALS, f"covariance {work.loads}")
    if covariance is None or (lopsided and triangle is None):
        return None

    matrix = work.frame
    if triangle:
        matrix = remember("settled", (work.version, triangle), partial(_from_triangle, matrix, triangle))
    matrix_key = work.version, triangle, covariance
    key = matrix_key, work.rules_version, options["decimals"], options["min_eigenvalue"], options["pars"]
    as_problem = partial(correlation_problem, matrix, options.get("fixed"), covariance)
    hand_to_tune("Calibrate", HandedProblem(key, as_problem, AS_TUNED))
    return Request(matrix, options | {"covariance": covariance}, matrix_key, key)


def _is_meant(doubt: Suspicion) -> bool:
    """Whether the user has said to go on with a matrix that does not look like correlations."""
    work, accepted = workspace(), st.session_state.setdefault("accepted doubts", set())
    question = work.loads, doubt.message
    if question in accepted or st.session_state.get(f"covariance {work.loads}"):
        return True
    st.warning(worded(doubt.message), icon=":material/help:")
    with st.container(horizontal=True):
        if doubt.fix:
            st.button(doubt.fix_name, on_click=work.apply, args=(doubt,), type="primary")
        st.button("Go on with it as it is", on_click=accepted.add, args=(question,))
    return False


def _flaws(frame: pd.DataFrame) -> tuple[str | None, str | None]:
    C = frame.to_numpy()
    return describe_asymmetry(C, frame.columns), describe_diagonal(C, frame.columns)


def _ask(problem: str, question: str, answers: dict[Any, str], key: str) -> Any:
    if st.session_state.get(key) is None:
        st.warning(plain(problem), icon=":material/help:")
    return st.radio(question, list(answers), None, answers.__getitem__, key=key, horizontal=True, **KEPT)


def _from_triangle(frame: pd.DataFrame, triangle: str) -> pd.DataFrame:
    notes: list[Message] = []
    settled = pd.DataFrame(mirrored(frame.to_numpy(), triangle, notes), frame.index, frame.columns)
    settled.attrs = frame.attrs | {"notes": [*frame.attrs.get("notes", []), *as_strings(notes)]}
    return settled
