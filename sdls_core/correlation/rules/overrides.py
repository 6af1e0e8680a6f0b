"""Which rules the answer does not keep, and what overrode them. It is judged from the answer itself."""

from collections.abc import Iterator

import numpy as np

from ...arrays import Array
from ...messages import Kind, Message
from ...words import listing, pair
from .stress import NOBODY, OPTIONS, SUM_NOISE, Stress

MOST_CELLS_NAMED = 3
UNDO_A_LOCK = ("set", "shift", "aim", "free")
# The later rules that can override each kind.
OVERRIDDEN_BY = {
    "set": UNDO_A_LOCK,
    "shift": UNDO_A_LOCK,
    "lock": UNDO_A_LOCK,
    "aim": ("set", "shift", "aim"),
    "min": ("min", "free"),
    "max": ("max", "free"),
    "within": ("within", "free"),
    "weight": ("weight",),
}


def not_kept(stress: Stress, answer: Array) -> tuple[list[int], list[Message]]:
    """For each rule, the number of its pairs in which it is not kept. The notes cover the options too."""
    notes: list[Message] = []
    for verb, name, broken in _broken_options(stress, answer):
        notes += _notes(stress, f"The {name} given beside the rules", OPTIONS, verb, broken)
    pairs = []
    for at, rule in enumerate(stress.rules):
        broken = np.zeros(answer.shape, dtype=bool)
        if not rule.off and rule.rule in OVERRIDDEN_BY:
            cells = stress.names.cells(rule)
            broken[cells] = ~_is_kept(stress, at, cells, answer[cells])
            notes += _notes(stress, f"Rule {at + 1} ({rule})", at, rule.rule, broken)
        pairs.append(int(np.triu(broken).sum()))
    return pairs, notes


def _broken_options(stress: Stress, answer: Array) -> Iterator[tuple[str, str, Array]]:
    locks, low, high = stress.options
    yield "lock", "lock", locks & (answer != stress.C)
    yield "min", "lower bound", answer < low - SUM_NOISE * np.abs(answer)
    yield "max", "upper bound", answer > high + SUM_NOISE * np.abs(answer)


def _is_kept(stress: Stress, at: int, cells: Array, answer: Array) -> Array:
    """A rule that passes over an unknown cell is not kept there."""
    rule, unit = stress.rules[at], np.outer(stress.spread, stress.spread)[cells]
    amount, noise = (rule.value or 0) * unit, SUM_NOISE * unit
    match rule.rule:
        case "aim":
            return np.abs(stress.value.values[cells] - amount) <= noise
        case "min":
            return answer >= amount - noise
        case "max":
            return answer <= amount + noise
        case "within":
            return np.abs(answer - stress.value.values[cells]) <= amount + noise
        case "weight":
            return stress.weight.values[cells] == rule.value
    return np.abs(answer - stress.locked_at[at]) <= noise


def _notes(stress: Stress, subject: str, at: int, verb: str, broken: Array) -> Iterator[Message]:
    """One for each rule that overrides this one. Unknown cells have a note already."""
    if not broken.any():
        return
    winners = np.full(broken.shape, NOBODY)
    for later, rule in enumerate(stress.rules):
        if later > at and not rule.off and rule.rule in OVERRIDDEN_BY[verb]:
            winners[stress.names.cells(rule)] = later
    if verb in ("min", "max"):
        winners = np.where(stress.lock.given, stress.lock.by, winners)
    for winner in np.unique(winners[broken]).tolist():
        here = broken & (winners == winner)
        if winner == NOBODY:
            here &= ~np.isnan(stress.C) & (verb == "shift")
        if here.any():
            reason = "a correlation cannot pass ±1" if winner == NOBODY else f"{_source(stress, winner)} overrides it"
            yield Message(Kind.CAVEAT, f"{subject} is not kept for {_cells(stress, here)}: {reason}.")


def _source(stress: Stress, at: int) -> str:
    return "a lock given beside the rules" if at == OPTIONS else f"rule {at + 1} ({stress.rules[at]})"


def _cells(stress: Stress, marked: Array) -> str:
    places = np.argwhere(np.triu(marked))
    return listing((pair(*stress.names.labels[cell]) for cell in places[:MOST_CELLS_NAMED]), total=len(places))
