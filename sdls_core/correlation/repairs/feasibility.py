"""Whether limits can hold at all, without the cost of a whole repair."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import ConvergenceError
from ...solver import Callback, Loop, Pars
from .interior.margin import find_centre
from .interior.method import interior_size
from .linalg.spectrum import exceeds
from .nearest import FEW_CELLS
from .proof import margin_bound
from .route import Stopped
from .routes import nearest_route
from .task import Task

TRIAL_PARS = Pars(fid=0, method="newton", maxit=40)
ROUGH_EPS = 1e-2  # any valid matrix within the limits shows that they hold


def look_for_conflict(task: Task, callback: Callback) -> None:
    """Raises `Conflict` if a short search proves one. The callback can end the search."""
    if task.limits is None or exceeds(task.mildest()):
        return
    if interior_size(task.among(np.flatnonzero(task.limited.any(axis=1)))) <= FEW_CELLS:
        margin_bound(task, find_centre(task, None, Loop(TRIAL_PARS, callback)).multiplier)
        return
    with suppress(ConvergenceError, Stopped):
        nearest_route(task, Loop(replace(TRIAL_PARS, eps=ROUGH_EPS), callback)).repair()
