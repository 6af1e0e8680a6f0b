"""`calibrate`: the nearest valid correlation matrix, checked before it is returned."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse

from ..arrays import Array
from ..errors import ConvergenceError
from ..messages import Kind, Message, as_strings
from ..solver import Callback, Info, Loop, as_pars
from . import promise
from .conflict import explain_conflict, fewest_variables
from .goal import as_goal, check_kind, require_offered
from .likeness import suspicion, zero_noisy_variances
from .matrix import square, symmetric
from .notes import cell_notes, diagonal_notes, pars_notes
from .options import check_limits, check_settings, check_weights, given_limits, if_any
from .repairs import Case, Conflict, RepairKind, Start, Stopped, Task, nearest_route, repair
from .result import Calibration, rule_table
from .risk import check_portfolio
from .rounding import Rounder, require_writable, written_variances
from .rules import Names, Stress, Trials, as_rules, explain_rules
from .units import Units
from .warm_start import WarmStart, usable_start

DEFAULT_PARS: dict[str, Any] = {"fid": 0, "method": "newton", "maxit": 1000}


def calibrate(
    C: Any,
    *,
    weights: Any = None,
    fixed: Any = None,
    lower: Any = None,
    upper: Any = None,
    min_eigenvalue: float | None = None,
    decimals: int | None = None,
    covariance: bool = False,
    pars: Any = None,
    callback: Callback | None = None,
    rules: Any = None,
    groups: Any = None,
    exposures: Any = None,
    volatilities: Any = None,
    measure: str = "squares",
    shrink_to: Any = None,
    rank: int | None = None,
    factors: int | None = None,
    start: Any = None,
) -> Calibration:
    """The valid correlation matrix nearest to C, an array or DataFrame in which NaN marks an unknown cell.

    The answer is exactly symmetric, has exactly the right diagonal, keeps every lock and bound exactly and passes
    `numpy.linalg.cholesky`, unless its notes say that it is singular.

    rules: a list of `Rule`s, which stress C and limit its repair. They apply in order, after the next four options.
    groups: {label: group}, for the rules to name and the result to be summarised by.
    weights: minimise Σ wᵢⱼ(Xᵢⱼ − Cᵢⱼ)². A vector w means wᵢⱼ = wᵢwⱼ.
    fixed: a Boolean matrix of cells that may not move.
    lower, upper: bounds off the diagonal in C's units, as numbers or matrices with NaN for none.
    min_eigenvalue: a floor on the correlation scale. By default about 1e-8; 0 asks for the pure projection.
    decimals: round the answer, and keep it valid as rounded.
    covariance: keep the variances, and repair on the correlation scale.
    exposures, volatilities: one number a variable, for `result.risk`.
    measure: "total" minimises Σ wᵢⱼ|Xᵢⱼ − Cᵢⱼ|, which moves few cells. "worst" minimises the largest change.
    shrink_to: move all cells the same share of the way to "identity", a constant correlation or a valid matrix.
    rank, factors: the nearest LLᵀ, or LLᵀ + D, with this many columns in `result.loadings`.
    start: an earlier result for the same variables. The answer is the same, and comes sooner if little has changed.

    Raises `InputError`, `InfeasibleError` or `ConvergenceError`.
    """
    loop = Loop(as_pars(pars, **DEFAULT_PARS), callback)
    min_eigenvalue, decimals, covariance = check_settings(min_eigenvalue, decimals, covariance)
    kind = check_kind(measure, shrink_to, rank, factors)
    notes: list[Message] = []
    values, labels = square(C)
    doubt = None if covariance else suspicion(values, labels)
    if doubt:
        notes.append(doubt.message)
    values = symmetric(values, labels, notes)
    if covariance:
        zero_noisy_variances(values, labels, notes)
        variances = written_variances(values.diagonal(), decimals, notes)
    else:
        variances = None
        notes += diagonal_notes(values, labels)
    portfolio = check_portfolio(exposures, volatilities, labels, variances, notes)
    weights, rules = check_weights(weights, labels), as_rules(rules)
    names = Names(labels, groups)
    notes += names.notes
    stress = trials = None
    if rules:
        spread = Units(values, labels, None, variances).spread
        stress = Stress(values, rules, names, given_limits(values, labels, fixed, lower, upper), spread, decimals)
        trials = Trials(stress, min_eigenvalue)
        notes += stress.notes
        units = Units(stress.value.values, labels, _possible_limits(trials), variances)
        weights = check_weights(stress.weights(weights), labels)
    else:
        units = Units(values, labels, check_limits(values, labels, fixed, lower, upper), variances)
    if decimals is not None:
        require_writable(units, decimals)
    variables = labels[units.live]
    goal = as_goal(kind, shrink_to, rank or factors, labels, units.live, covariance)
    task = replace(units.task(weights, min_eigenvalue), goal=goal)
    require_offered(task)
    task = replace(task, start=usable_start(start, variables, task, decimals))

    try:
        answer, info, ending, loadings = _verified_answer(task, units, decimals, loop, notes)
    except Conflict as conflict:
        members = units.live[fewest_variables(task, conflict.blame)]
        raise (explain_rules(trials, members) if trials else explain_conflict(members, units, task.least)) from None
    except Stopped as stop:
        answer, info, ending, loadings = _stopped_answer(stop, task, units, decimals), stop.info, None, None
        notes.append(Message(Kind.CAVEAT, "Stopped early: this matrix is valid, but it is not the nearest."))

    notes += cell_notes(answer, units) + pars_notes(info, loop, units)
    notes = list(dict.fromkeys(notes))
    if info.method == "newton":  # its operator would keep the eigenvectors alive, which doubles the size of a result
        info = replace(info, H=sparse.eye_array(len(info.g)))
    matrix = _labelled_like(C, answer, labels)
    return Calibration(
        matrix=matrix,
        distance=units.distance(answer),
        notes=as_strings(notes),
        info=info,
        shrinkage=_shrinkage(task, units, answer),
        loadings=None if loadings is None else _labelled_loadings(matrix, loadings, units),
        goal=goal,
        messages=notes,
        before=units.C,
        unstressed=values,
        names=names,
        limits=units.limits,
        rule_list=rules,
        rule_table=rule_table(stress, answer) if stress else None,
        portfolio=portfolio,
        is_doubted=doubt is not None,
        warm_start=None if ending is None else WarmStart(variables, ending),
    )


class Verified(NamedTuple):
    answer: Array
    info: Info
    ending: Start | None  # where the solver ended
    loadings: Array | None


def _possible_limits(trials: Trials) -> tuple[Array, Array] | None:
    limits = trials.stress.limits()
    if (cell := trials.impossible_cell(limits)) is not None:
        raise explain_rules(trials, cell)
    return if_any(*limits)


def _verified_answer(task: Task, units: Units, decimals: int | None, loop: Loop, notes: list[Message]) -> Verified:
    """Take the task's route, round if asked to, and hold the answer to the promise."""
    found = repair(task, loop)
    answer, case, info = units.restore(found.X), found.case, loop.info
    notes += found.notes
    ending = None if found.solver is None else found.solver.warm_start
    if decimals is None:
        floor = promise.eigenvalue_floor(case, task)
    else:
        solver = found.solver or nearest_route(found.task, loop)
        if case is Case.SINGULAR and solver.forced:
            case = Case.FORCED
        floor = promise.rounded_eigenvalue_floor(case, task, units, answer)
        answer = Rounder(units, answer, solver, floor).round(decimals, notes)
        # The effort includes the rounding, but a trial of it that failed is not how the repair ended.
        info = replace(loop.info, status=info.status, message=info.message, messages=info.messages)
    already_verified = found.factorised and decimals is None and not units.is_covariance
    if not already_verified:
        promise.verify(answer, floor, units, info)
    notes += promise.singularity_notes(answer, case, floor, units)
    if found.loadings is not None and decimals is not None:
        text = "Rounding, and staying valid as rounded, move the matrix a little from what its loadings give."
        notes.append(Message(Kind.CAVEAT, text))
    return Verified(answer, info, ending, found.loadings)


def _stopped_answer(stop: Stopped, task: Task, units: Units, decimals: int | None) -> Array:
    if stop.X is None or decimals is not None:
        raise ConvergenceError("Stopped before a valid matrix was reached.", stop.info, cure="Run it again.") from None
    answer = units.restore(stop.X)
    promise.verify(answer, promise.eigenvalue_floor(Case.SINGULAR, task), units, stop.info)
    return answer


def _labelled_like(C: Any, answer: Array, labels: pd.Index) -> Any:
    if not isinstance(C, pd.DataFrame):
        return answer
    rows = labels.set_names(C.index.names) if labels.nlevels == C.index.nlevels else labels
    matrix = pd.DataFrame(answer, index=rows, columns=labels, copy=False)
    matrix.attrs = {key: C.attrs[key] for key in ("dialect", "table", "sheet") if key in C.attrs}  # for writing it back
    return matrix


def _labelled_loadings(matrix: Any, on_correlation_scale: Array, units: Units) -> Any:
    L = np.zeros((len(matrix), on_correlation_scale.shape[1]))
    L[units.live] = on_correlation_scale * units.spread[units.live, None]
    if not isinstance(matrix, pd.DataFrame):
        return L
    return pd.DataFrame(L, matrix.index, [f"Factor {number + 1}" for number in range(L.shape[1])])


def _shrinkage(task: Task, units: Units, answer: Array) -> float | None:
    """Read from the answer, as rounding may have had to shrink it further."""
    if task.goal.kind is not RepairKind.SHRINK:
        return None
    C, T = task.shrinks_between()
    way = T - C
    return float(np.clip(np.vdot(units.correlations(answer) - C, way) / (np.vdot(way, way) or 1), 0, 1))
