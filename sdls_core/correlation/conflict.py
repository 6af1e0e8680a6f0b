"""Narrow a conflict down to a few variables, and put it in words."""

import numpy as np
import pandas as pd

from ..arrays import Array
from ..errors import ConvergenceError, InfeasibleError
from ..solver.loop import Loop
from ..solver.pars import Pars
from ..words import listing, pair, quote
from .nearest import TOUCHING, Nearest
from .task import Conflict, Task

MOST_TRIALS = 60


def _conflicts(task: Task, variables: Array) -> bool:
    """Whether the rules on these variables are proved impossible, with little effort."""
    part = task.among(variables)
    try:
        Nearest(part, Loop(Pars(fid=0, method="newton", maxit=40))).at(-TOUCHING, TOUCHING / 2)
    except Conflict:
        return True
    except ConvergenceError:
        pass
    return False


def narrow(task: Task, blame: Array) -> Array:
    """Take the most blamed variables until they conflict, then drop every run of them that is not needed."""
    ruled = (np.isfinite(task.box[0]) | np.isfinite(task.box[1])).any(axis=1)
    suspects = np.flatnonzero(ruled)[np.argsort(-blame[ruled], kind="stable")]
    size = 2
    while size < len(suspects) and not _conflicts(task, suspects[:size]):
        size = size * 3 // 2
    kept, trials = suspects[:size], 0
    run = max(len(kept) // 4, 1)
    while run:
        for stop in range(len(kept), 0, -run):
            rest = np.delete(kept, slice(max(stop - run, 0), stop))
            if len(rest) > 1 and (trials := trials + 1) <= MOST_TRIALS and _conflicts(task, rest):
                kept = rest
        run //= 2
    return np.sort(kept)


def explain_conflict(task: Task, blame: Array, labels: pd.Index, limits: tuple[Array, Array]) -> InfeasibleError:
    """`limits` are the rules as the caller gave them, in the caller's units."""
    members = narrow(task, blame)
    low, high = (limit[np.ix_(members, members)] for limit in limits)
    names, rules = labels[members].tolist(), []
    for i, j in np.argwhere(np.triu(np.isfinite(low) | np.isfinite(high))):
        signs = [("=", low[i, j])] if low[i, j] == high[i, j] else [("≥", low[i, j]), ("≤", high[i, j])]
        rules += [f"{pair(names[i], names[j])} {sign} {value:g}" for sign, value in signs if np.isfinite(value)]
    floor = f" with a smallest eigenvalue of {task.least:g}" if task.least else ""
    return InfeasibleError(
        f"The rules on {listing(map(quote, names), most=8)} conflict: no valid matrix{floor} has {listing(rules)}. "
        f"Unlock or relax one of these{', or lower min_eigenvalue' if task.least else ''}.",
        names,
    )
