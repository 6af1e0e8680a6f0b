"""Narrow a conflict down to a few variables, and put it in words."""

from collections.abc import Hashable

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import ConvergenceError, InfeasibleError
from ...messages import Phrase, option
from ...solver import Loop, Pars
from ...words import listing, pair, quote
from ..repairs import Conflict, Task, nearest_route
from ..units import Units

TRIAL_PARS = Pars(fid=0, method="newton", maxit=40)  # a trial that proves nothing quickly counts as no conflict
MOST_TRIALS = 60
MOST_VARIABLES_NAMED = 8


def _conflicts(task: Task, variables: Array) -> bool:
    """Whether the rules on these variables are proved impossible, with little effort."""
    try:
        nearest_route(task.among(variables), Loop(TRIAL_PARS)).touching()
    except Conflict:
        return True
    except ConvergenceError:
        pass
    return False


def _most_blamed_that_conflict(task: Task, blame: Array) -> Array:
    ruled = task.limited.any(axis=1)
    suspects = np.flatnonzero(ruled)[np.argsort(-blame[ruled], kind="stable")]
    size = 2
    while size < len(suspects) and not _conflicts(task, suspects[:size]):
        size += size // 2
    return suspects[:size]


def _without_the_needless(task: Task, kept: Array) -> Array:
    """Drop every run of variables without which the rest still conflict: long runs first, the least blamed first."""
    run, trials = max(len(kept) // 4, 1), 0
    while run:
        for stop in range(len(kept), 0, -run):
            rest = np.delete(kept, slice(max(stop - run, 0), stop))
            if len(rest) > 1 and trials < MOST_TRIALS:
                trials += 1
                if _conflicts(task, rest):
                    kept = rest
        run //= 2
    return kept


def _rules_in_words(low: Array, high: Array, names: list[Hashable]) -> list[str]:
    rules = []
    for i, j in np.argwhere(np.triu(np.isfinite(low) | np.isfinite(high))):
        signs = [("=", low[i, j])] if low[i, j] == high[i, j] else [("≥", low[i, j]), ("≤", high[i, j])]
        rules += [f"{pair(names[i], names[j])} {sign} {value:g}" for sign, value in signs if np.isfinite(value)]
    return rules


def fewest_variables(task: Task, blame: Array) -> Array:
    return np.sort(_without_the_needless(task, _most_blamed_that_conflict(task, blame)))


def what_no_matrix_has(limits: tuple[Array, Array], labels: pd.Index, members: Array, least: float | None) -> str:
    """The limits among these variables, quoted in the caller's units."""
    low, high = (limit[np.ix_(members, members)] for limit in limits)
    matrix = f"valid matrix with a smallest eigenvalue of {least:g}" if least else "valid matrix"
    return f"no {matrix} has {listing(_rules_in_words(low, high, labels[members].tolist()))}"


def explain_conflict(members: Array, units: Units, least: float | None) -> InfeasibleError:
    assert units.limits is not None
    names = units.labels[members].tolist()
    cure: Phrase = "Unlock or relax one of these."
    if least:
        cure = ("Unlock or relax one of these, or lower ", option("min_eigenvalue"), ".")
    variables = listing(map(quote, names), MOST_VARIABLES_NAMED)
    reason = what_no_matrix_has(units.limits, units.labels, members, least)
    return InfeasibleError(f"The rules on {variables} conflict: {reason}.", names, cure=cure)
