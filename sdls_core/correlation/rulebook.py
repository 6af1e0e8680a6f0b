"""Rules as a person states them, one at a time and by label, turned into the arguments of `calibrate`."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..words import count, listing, pair, quote
from .options import DIMENSIONS, aligned


@dataclass(frozen=True, eq=False)
class Rule:
    kind: str  # "fixed", "lower", "upper" or "weights"
    value: Any  # a number, or a labelled table
    members: tuple[Hashable, ...] = ()  # one variable's row, a cell, or a block; none means every cell

    def __str__(self) -> str:
        if np.ndim(self.value):
            cells = int((self.value.notna() & (self.value != 0 if self.kind == "fixed" else True)).to_numpy().sum())
            name = {"fixed": "Locks", "lower": "Lower bounds", "upper": "Upper bounds", "weights": "Confidences"}
            return f"{name[self.kind]} from a file: {count(cells, 'entry', 'entries')}"
        verbs = {
            "fixed": "is locked",
            "lower": "is at least {:g}",
            "upper": "is at most {:g}",
            "weights": "has confidence {:g}",
        }
        names = listing(map(quote, self.members), most=5)
        subjects = {0: "Every cell", 1: f"Every cell of {names}"}
        subject = (
            pair(*self.members)
            if len(self.members) == 2
            else subjects.get(len(self.members), f"Every cell among {names}")
        )
        return f"{subject} {verbs[self.kind].format(self.value)}"

    def renamed(self, names: Mapping[Hashable, Hashable]) -> "Rule":
        value = self.value.rename(index=names) if np.ndim(self.value) else self.value
        value = value.rename(columns=names) if np.ndim(value) == 2 else value
        return replace(self, value=value, members=tuple(names.get(label, label) for label in self.members))

    def applies_to(self, labels: pd.Index) -> bool:
        return sum(label in labels for label in self.members) >= min(len(self.members), 2)

    def table(self, labels: pd.Index) -> Array:
        """The rule's value in each cell and NaN elsewhere; or in each variable, for its weight."""
        if np.ndim(self.value):
            return self.value.reindex(**dict.fromkeys(("index", "columns")[: self.value.ndim], labels)).to_numpy()
        chosen = labels.isin(self.members) | (not self.members)
        if len(self.members) == 1 and self.kind == "weights":
            return np.where(chosen, self.value, np.nan)
        return np.where(
            (np.logical_or if len(self.members) == 1 else np.logical_and).outer(chosen, chosen), self.value, np.nan
        )


def rules_from(options: Mapping[str, Any], labels: pd.Index) -> list[Rule]:
    """One rule for each of these arguments of `calibrate` that is given."""
    rules = []
    for kind in DIMENSIONS:
        if options.get(kind) is not None:
            values = aligned(options[kind], labels, kind)
            table = (
                pd.DataFrame(values, labels, labels)
                if values.ndim == 2
                else pd.Series(values, labels)
                if values.ndim
                else float(values)
            )
            rules.append(Rule(kind, table))
    return rules


def arguments_from(rules: list[Rule], matrix: pd.DataFrame) -> dict[str, Array]:
    """Of two bounds the tighter holds. Of two confidences the later does, and a variable's multiplies its cells'."""
    merge: dict[str, Any] = {
        "fixed": np.fmax,
        "lower": np.fmax,
        "upper": np.fmin,
        "weights": lambda old, new: np.where(np.isnan(new), old, new),
    }
    found: dict[tuple[str, int], Array] = {}
    for rule in rules:
        table = rule.table(matrix.columns)
        if rule.kind == "fixed" and not np.ndim(rule.value):
            table[matrix.isna().to_numpy()] = np.nan  # locking a block leaves its unknown cells free
        table = np.where(np.isnan(table), table.T, table)
        found[rule.kind, table.ndim] = merge[rule.kind](found.get((rule.kind, table.ndim), table), table)
    arguments = {kind: table for (kind, _), table in found.items()}
    if ("weights", 1) in found and ("weights", 2) in found:
        each, cells = (np.nan_to_num(found["weights", ndim], nan=1) for ndim in (1, 2))
        arguments["weights"] = np.outer(each, each) * cells
    return arguments
