"""The numbers of lesson 7, from the matrix that Calibrate has open."""

from sdls_core.lessons import EXAMPLE, Numbers, matrix_steps

from ..common import HandedMatrix, errors_in_words, handed_matrix, run_live
from .course import wants_own_matrix

SLOT = "calibrate lesson"  # by this name it is forgotten along with the work on Calibrate
QUICK = 400  # variables, up to which it runs beside the solves of other visitors
OWN = "This is the matrix from Calibrate, after any stress. Its locks, bounds and weights are not used here."
NOT_OWN = "This is an example. To use your own matrix, open it on Calibrate and then come back here."


def own_matrix_numbers() -> Numbers | None:
    """None unless that lesson is open, and while the solver runs."""
    if not wants_own_matrix():
        return None
    handed = handed_matrix()
    key, matrix, covariance = handed or HandedMatrix("example", EXAMPLE, covariance=False)
    job = None
    with errors_in_words():  # the other lessons must stay
        job = run_live(SLOT, key, lambda job: matrix_steps(matrix, covariance, job.follow), len(matrix) > QUICK)
    if job is None:
        return None
    return job.result | {"notes": [OWN if handed else NOT_OWN, *job.result["notes"]]}
