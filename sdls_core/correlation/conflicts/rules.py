"""Which of the named rules cannot hold together, and how far one of them would have to give."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse.csgraph import connected_components

from ...arrays import Array, first_true
from ...errors import ConvergenceError, ImpossibleOption, InfeasibleError
from ...messages import Phrase, option
from ...solver import Loop
from ...words import listing, sentence
from ..repairs import Conflict, Task, nearest_route
from ..rules.stress import OPTIONS, Stress
from ..units import ROUNDING_SLACK, Units
from .variables import TRIAL_PARS, fewest_variables, what_no_matrix_has

Box = tuple[Array, Array]
# A way out is sought in steps of a thousandth. Each costs a dozen trials, so a large matrix gets one, and coarser.
DIGITS, MOST_WAYS_OUT = 3, 3
LARGE_ORDER, DIGITS_IF_LARGE = 50, 2
WIDEST_GIVE = 2  # from one end of the correlation scale to the other
DIRECTIONS = {"set": (-1, 1), "shift": (-1, 1), "min": (-1,), "max": (1,), "within": (1,)}  # in which a value can give
# Any valid matrix within the limits proves that they hold, so the search for one is loose. It aims this far inside the
# cone, which ends it much sooner, and adds about as much to the give.
PROOF_PARS = replace(TRIAL_PARS, eps=1e-2, maxit=200)
ROOM, ROOM_IF_LARGE = 1e-4, 1e-3
NUDGES = 2  # steps beyond the least give in which one value for all of a rule's cells is sought


class Trials:
    """Asks whether limits can hold. A trial takes little effort, so it may prove neither that nor the opposite."""

    def __init__(self, stress: Stress, min_eigenvalue: float | None) -> None:
        self.stress, self.min_eigenvalue = stress, min_eigenvalue

    def _task(self, box: Box, variables: Array) -> Task:
        block = np.ix_(variables, variables)
        variances = self.stress.spread[variables] ** 2
        labels, limits = self.stress.names.labels[variables], (box[0][block], box[1][block])
        return Units(np.diag(variances), labels, limits, variances).task(None, self.min_eigenvalue)

    def _start(self, variables: Array, task: Task) -> Array:
        """The stressed matrix is nearer than the identity to one that keeps the limits."""
        spread = self.stress.spread[variables]
        return task.impose(
            np.nan_to_num(self.stress.value.values[np.ix_(variables, variables)]) / np.outer(spread, spread)
        )

    def impossible_cell(self, box: Box) -> Array | None:
        """The two variables of a cell that no value suits."""
        reach = ROUNDING_SLACK * np.outer(self.stress.spread, self.stress.spread)
        cell = first_true(np.maximum(box[0], -reach) > np.minimum(box[1], reach))
        return None if cell is None else np.array(cell)

    def _ruled(self, box: Box, among: Array | None) -> Array:
        """A variable with no limit, or no variance, cannot be part of a conflict."""
        variables = np.flatnonzero(self.stress.spread) if among is None else among[self.stress.spread[among] > 0]
        return variables[_is_limited(box)[np.ix_(variables, variables)].any(axis=1)]

    def conflict(self, box: Box, among: Array | None = None, narrow: bool = False) -> Array | None:
        """Variables on which the limits are proved impossible; few of them, if they are to be narrowed down."""
        if (cell := self.impossible_cell(box)) is not None:
            return cell
        variables = self._ruled(box, among)
        if not len(variables):
            return None
        task = self._task(box, variables)
        try:
            nearest_route(task, Loop(TRIAL_PARS)).touching()
        except Conflict as conflict:
            return variables[fewest_variables(task, conflict.blame)] if narrow else variables
        except ConvergenceError:
            pass
        return None

    def hold(self, box: Box, among: Array) -> bool:
        """Whether the limits are proved to hold."""
        block = np.ix_(among, among)
        if (box[0][block] > box[1][block]).any():
            return False
        variables = self._ruled(box, among)
        if not len(variables):
            return True
        try:
            task = self._task(box, variables)
            route = nearest_route(replace(task, C=self._start(variables, task)), Loop(PROOF_PARS))
            route.at(task.clearance, ROOM_IF_LARGE if len(variables) > LARGE_ORDER else ROOM)
        except (Conflict, ConvergenceError, ImpossibleOption):
            return False
        return True


def _is_limited(box: Box) -> Array:
    return np.isfinite(box[0]) | np.isfinite(box[1])


def explain_rules(trials: Trials, variables: Array) -> InfeasibleError:
    """`variables` are some on which all the rules together conflict."""
    stress = trials.stress
    culprits, variables = _fewest_rules(trials, variables)
    numbered = [at for at in culprits if at != OPTIONS]
    named = [f"rule {at + 1}" if len(numbered) == 1 else str(at + 1) for at in numbered]
    subject = listing(named, len(named)) if len(numbered) < 2 else f"rules {listing(named, len(named))}"
    if OPTIONS in culprits:
        given = "the locks and bounds that were given beside the rules"
        subject = f"{subject}, with {given}," if numbered else given
    verb = "cannot hold" if len(culprits) == len(numbered) == 1 else "cannot all hold"
    quoted = "; ".join(str(stress.rules[at]) for at in numbered)
    labels = stress.names.labels
    reason = what_no_matrix_has(stress.limits(culprits), labels, variables, trials.min_eigenvalue)
    if quoted:
        reason = f"{quoted}. {sentence(reason)}"
    text = f"{sentence(subject)} {verb}: {reason}."
    return InfeasibleError(text, labels[variables].tolist(), rules=numbered, cure=_cure(trials, culprits, variables))


def _fewest_rules(trials: Trials, variables: Array) -> tuple[list[int], Array]:
    """Drop every rule without which the rest still conflict: first on these variables, which is quick, then on any."""
    stress = trials.stress
    kept = stress.behind(variables)
    for among in (variables, None):
        for at in kept.copy():
            rest = [other for other in kept if other != at]
            if (found := trials.conflict(stress.limits(rest), among, narrow=True)) is not None:
                kept, variables = rest, found
    return kept, np.sort(variables)


def _cure(trials: Trials, culprits: list[int], variables: Array) -> Phrase:
    latest_first = [at for at in reversed(culprits) if at != OPTIONS]
    if ways := _ways_out(trials, latest_first, variables, only=None):
        return f"They can if {ways}." if len(culprits) > 1 else f"It can if {ways}."
    if ways := _ways_out(trials, latest_first, variables, only=culprits):
        return f"That ends if {ways}, but other rules stand in the way too."
    if trials.min_eigenvalue:
        return "Relax one of these, or lower ", option("min_eigenvalue"), "."
    return "Relax one of these."


def _ways_out(trials: Trials, candidates: list[int], variables: Array, only: list[int] | None) -> str:
    # Variables that no chain of limits ties to the conflict have no bearing on it.
    _, component = connected_components(_is_limited(trials.stress.limits(only)), directed=False)
    among = np.flatnonzero(np.isin(component, component[variables]))
    is_large = len(among) > LARGE_ORDER
    ways = []
    for at in candidates:
        if way := _way_out(trials, at, among, only, DIGITS_IF_LARGE if is_large else DIGITS):
            ways.append(way)
        if len(ways) == (1 if is_large else MOST_WAYS_OUT):
            break
    return ", or if ".join(ways)


def _way_out(trials: Trials, at: int, among: Array, only: list[int] | None, digits: int) -> str | None:
    """What this one rule would have to become. Whatever is suggested has been tried."""
    stress, rule, step = trials.stress, trials.stress.rules[at], 10.0**-digits
    steps = _least(lambda steps: trials.hold(stress.limits(only, (at, steps * step)), among), WIDEST_GIVE * 10**digits)
    if steps is None:
        return None
    for further in range(NUDGES + 1):
        give = (steps + further) * step
        for direction in DIRECTIONS.get(rule.rule, ()):
            value = round((rule.value or 0) + direction * give, 10) + 0.0
            rules = [*stress.rules[:at], replace(rule, value=value), *stress.rules[at + 1 :]]
            if trials.hold(replace(stress, rules=rules).limits(only), among):
                return f"rule {at + 1} gives by {round(give, digits):g}, from {rule.value:.10g} to {value:.10g}"
    return f"the cells of rule {at + 1} may move by up to {round(steps * step, digits):g}"


def _least(is_enough: Callable[[int], bool], most: int) -> int | None:
    """By bisection, given that 0 is not enough."""
    if not is_enough(most):
        return None
    too_few = 0
    while most - too_few > 1:
        middle = (too_few + most) // 2
        too_few, most = (too_few, middle) if is_enough(middle) else (middle, most)
    return most
