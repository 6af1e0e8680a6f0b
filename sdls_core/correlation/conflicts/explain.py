"""A conflict, put in words."""

from ...errors import InfeasibleError
from ...solver import Pars
from ..repairs import Conflict
from ..request import Request, state
from .rules import Trials, explain_rules
from .variables import explain_conflict, fewest_variables


def explain(request: Request, conflict: Conflict, pars: Pars) -> InfeasibleError:
    trials = Trials(request.stress, request.min_eigenvalue)
    if request.rules and (cell := trials.impossible_cell(request.stress.limits())) is not None:
        return explain_rules(trials, cell)
    _, units, task = state(request)
    members = units.live[fewest_variables(task, conflict.blame)]
    return explain_rules(trials, members) if request.rules else explain_conflict(members, units, task.least)
