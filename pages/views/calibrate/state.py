"""Start the repair, and find out where it stands. Every section of the page shows this one state."""

from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from sdls_core import InputError, calibrate, diagnose
from sdls_core.arrays import Array
from sdls_core.correlation import Calibration, Diagnosis, MarkedCells, marked_cells, result_eigenvalues
from sdls_core.problems import correlation_problem

from ..common import HandedMatrix, HandedProblem, Job, hand_to_classroom, hand_to_tune, remember
from .request import Request, settled_request
from .work import Work, new_id

SLOT = "job calibrate"
QUICK = 400  # variables, up to which a repair is waited for, and runs beside those of other visitors
AUTOMATIC = 1200  # and up to which it starts unasked
WAIT_SECONDS, LARGE_WAIT_SECONDS = 1.0, 0.1
ANSWERS_KEPT = 8  # of a small matrix, which makes undo and a change of scenario instant
AS_TUNED = (
    "It is solved by least squares, whichever repair is chosen there. Its unit diagonal and locks are used. Weights, "
    "bounds and the floor are not, and unknown cells count as 0."
)


@dataclass(frozen=True, eq=False)
class Answer:
    """A result, with what is costly to show worked out once."""

    request: Request
    result: Calibration
    diagnosis: Diagnosis  # of what was repaired, after any stress
    eigenvalues: Array
    marked: MarkedCells
    id: int = field(default_factory=new_id)


@dataclass(frozen=True)
class State:
    work: Work
    request: Request | None = None  # None while a question is open
    job: Job | None = None
    answer: Answer | None = None  # to this very request
    diagnosis: Diagnosis | None = None  # of the original
    error: Exception | None = None

    @property
    def is_running(self) -> bool:
        return self.answer is None and self.error is None and self.job is not None and not self.job.stopping

    @property
    def shown(self) -> Answer | None:
        """The answer, or else the last good one for these variables, which is out of date."""
        earlier = reversed(self.work.answers.values())
        labels_id = self.work.document.labels_id
        return self.answer or next((each for each in earlier if each.request.document.labels_id == labels_id), None)


def _start(work: Work, request: Request) -> Calibration | None:
    """The latest answer of this kind, unless the solver's settings differ: whoever tunes them wants a whole solve."""
    latest = next(reversed(work.answers.values()), None)
    if latest is None or latest.request.document.labels_id != work.document.labels_id:
        return None
    if latest.request.document.kind is not request.document.kind:
        return None
    return latest.result if latest.request.options.get("pars") == request.options.get("pars") else None


def _repair(request: Request, diagnosis: Diagnosis, start: Calibration | None, job: Job) -> Answer:
    callback = job.follow if request.document.has_factors else job.watch
    result = calibrate(request.matrix, **request.options, start=start, callback=callback)
    if result.stressed_pairs:
        diagnosis = diagnose(result.stressed, covariance=bool(request.document.covariance))
    return Answer(request, result, diagnosis, result_eigenvalues(result), marked_cells(result))


def drop_job() -> None:
    if job := st.session_state.pop(SLOT, None):
        job.stop()


def current_state(work: Work) -> State:
    request, job = settled_request(work), st.session_state.get(SLOT)
    hand_to_classroom(None)  # until there is a matrix to offer
    if job and (request is None or job.key != request.key):
        drop_job()
        job = None
    if request is None:
        return State(work)
    size = len(request.matrix)
    judge = partial(diagnose, request.matrix, covariance=bool(request.document.covariance))
    try:
        diagnosis = remember("diagnosis", request.matrix_key, judge)
    except InputError as refusal:  # the sheet must stay, so that this can be undone
        return State(work, error=refusal)
    answer, error = work.answers.get(request.key), None
    if answer is None:
        if job is None and (size <= AUTOMATIC or st.session_state.get("repair")):
            repair = partial(_repair, request, diagnosis, _start(work, request))
            job = st.session_state[SLOT] = Job(request.key, repair, heavy=size > QUICK)
            job.done.wait(WAIT_SECONDS if size <= QUICK else LARGE_WAIT_SECONDS)
        if job and job.done.is_set():
            answer, error = job.result, job.error
    if answer and not (job and job.stopping):
        _keep(work, answer, ANSWERS_KEPT if size <= QUICK else 1)
    _offer_to_tune(request, answer)
    _offer_to_classroom(request, answer)
    return State(work, request, job, answer, diagnosis, error)


def _keep(work: Work, answer: Answer, most: int) -> None:
    others = [item for item in work.answers.items() if item[0] != answer.request.key]
    work.answers = dict([*others, (answer.request.key, answer)][-most:])


def _offer_to_tune(request: Request, answer: Answer | None) -> None:
    matrix, locks = request.matrix, request.document.tables.get("fixed")
    if answer:
        matrix, locks = answer.result.before, answer.marked.locked
    build = partial(correlation_problem, matrix, locks, bool(request.document.covariance))
    hand_to_tune("Calibrate", HandedProblem((request.key, bool(answer)), build, AS_TUNED))


def _offer_to_classroom(request: Request, answer: Answer | None) -> None:
    matrix = answer.result.stressed if answer else request.matrix
    hand_to_classroom(HandedMatrix((request.key, bool(answer)), matrix, bool(request.document.covariance)))
