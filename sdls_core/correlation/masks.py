"""Rules as a person states them, one at a time and by label, turned into the arguments of `calibrate`."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..arrays import Array
from ..words import count, listing, pair, quote
from .options import aligned, labelled

MOST_MEMBERS_NAMED = 5


def _later(old: Array, new: Array) -> Array:
    return np.where(np.isnan(new), old, new)


class RuleKind(NamedTuple):
    plural: str
    predicate: str  # takes the rule's value
    merge: Callable[[Array, Array], Array]  # two rules on the same cells


KINDS = {
    "weights": RuleKind("Confidences", "has confidence {:g}", _later),
    "fixed": RuleKind("Locks", "is locked", np.fmax),
    "lower": RuleKind("Lower bounds", "is at least {:g}", np.fmax),
    "upper": RuleKind("Upper bounds", "is at most {:g}", np.fmin),
}


@dataclass(frozen=True, eq=False)
class Mask:
    kind: str  # a key of KINDS, which is also the argument of `calibrate`
    value: Any  # a number, or a labelled table
    members: tuple[Hashable, ...] = ()  # one variable's row, a cell, or a block; none means every cell

    @property
    def is_table(self) -> bool:
        return isinstance(self.value, pd.Series | pd.DataFrame)

    def __str__(self) -> str:
        if not self.is_table:
            return f"{self._subject()} {KINDS[self.kind].predicate.format(self.value)}"
        given = self.value.notna()
        if self.kind == "fixed":
            given &= self.value != 0
        return f"{KINDS[self.kind].plural} from a file: {count(int(given.to_numpy().sum()), 'entry', 'entries')}"

    def _subject(self) -> str:
        match self.members:
            case ():
                return "Every cell"
            case (variable,):
                return f"Every cell of {quote(variable)}"
            case (first, second):
                return pair(first, second)
        return f"Every cell among {listing(map(quote, self.members), MOST_MEMBERS_NAMED)}"

    def renamed(self, names: Mapping[Hashable, Hashable]) -> "Mask":
        value = self.value
        for axis in range(value.ndim if self.is_table else 0):
            value = value.set_axis([names.get(label, label) for label in value.axes[axis]], axis=axis)
        return replace(self, value=value, members=tuple(names.get(label, label) for label in self.members))

    def applies_to(self, labels: pd.Index) -> bool:
        """Whether enough of its members are left: a block needs only two."""
        return sum(label in labels for label in self.members) >= min(len(self.members), 2)

    def table(self, labels: pd.Index) -> Array:
        """The rule's value in each cell and NaN elsewhere; or in each variable, for its weight."""
        if isinstance(self.value, pd.Series):
            return self.value.reindex(labels).to_numpy()
        if isinstance(self.value, pd.DataFrame):
            return self.value.reindex(index=labels, columns=labels).to_numpy()
        chosen = labels.isin(self.members) if self.members else np.ones(len(labels), dtype=bool)
        if len(self.members) != 1:
            chosen = np.logical_and.outer(chosen, chosen)
        elif self.kind != "weights":
            chosen = np.logical_or.outer(chosen, chosen)
        return np.where(chosen, self.value, np.nan)


def masks_from(options: Mapping[str, Any], labels: pd.Index) -> list[Mask]:
    """One rule for each of these arguments of `calibrate` that is given."""
    given = [kind for kind in KINDS if options.get(kind) is not None]
    return [Mask(kind, labelled(aligned(options[kind], labels, kind), labels)) for kind in given]


def arguments_from(rules: list[Mask], matrix: pd.DataFrame) -> dict[str, Array]:
    """Of two bounds the tighter holds. Of two confidences the later does, and a variable's multiplies its cells'."""
    by_cell: dict[str, Array] = {}
    by_variable: dict[str, Array] = {}
    for rule in rules:
        table = rule.table(matrix.columns)
        if rule.kind == "fixed" and not rule.is_table:
            table[matrix.isna().to_numpy()] = np.nan  # locking a block leaves its unknown cells free
        table = np.where(np.isnan(table), table.T, table)
        merged = by_cell if table.ndim == 2 else by_variable
        merged[rule.kind] = KINDS[rule.kind].merge(merged.get(rule.kind, table), table)
    if "weights" in by_cell and "weights" in by_variable:
        each = np.nan_to_num(by_variable["weights"], nan=1)
        by_cell["weights"] = np.outer(each, each) * np.nan_to_num(by_cell["weights"], nan=1)
    return by_variable | by_cell
