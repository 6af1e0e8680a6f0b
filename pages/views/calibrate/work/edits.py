"""Changes to the matrix itself: its cells and its variables."""

import itertools
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sdls_core import InputError, Rule
from sdls_core.arrays import Array, first_true
from sdls_core.correlation import Suspicion, is_positional, label_key, labelled, positions, require_unique
from sdls_core.messages import Kind, Message, as_strings
from sdls_core.words import cell, label_text, listing, quote, sentence

from .document import TABLE_NAMES, Document

OTHER_GROUP = "Other"  # for a new variable among labels of two levels


def put_cells(document: Document, rows: list[int], columns: list[int], block: Array) -> Document:
    """Each mirror follows. NaN makes a cell unknown, unless the block gives its mirror; the diagonal stays then."""
    C, labels = document.frame.to_numpy(copy=True), document.labels
    given, is_touched = np.full(C.shape, np.nan), np.zeros(C.shape, dtype=bool)
    given[np.ix_(rows, columns)], is_touched[np.ix_(rows, columns)] = block, True
    if clash := first_true(np.abs(given - given.T) > 0):
        i, j = clash
        text = f"{sentence(cell(labels[i], labels[j]))} would be {given[i, j]:g}, but its mirror {given[j, i]:g}."
        raise InputError(text, cure="Paste one triangle, or make them agree.")
    given = np.where(np.isnan(given), given.T, given)
    is_touched |= is_touched.T
    np.fill_diagonal(is_touched, ~np.isnan(given.diagonal()))
    C[is_touched] = given[is_touched]
    return document.with_edited(pd.DataFrame(C, document.frame.index, labels, copy=False))


def apply_fix(doubt: Suspicion, document: Document) -> Document:
    """Its note stays with the matrix, so that the report tells of it."""
    assert doubt.fix is not None
    fixed = document.with_edited(
        pd.DataFrame(doubt.fix(document.frame.to_numpy()), document.frame.index, document.labels)
    )
    note = Message(Kind.CHANGED, f"The input looked like {doubt.likeness}, and this was applied: {doubt.fix_name}.")
    fixed.frame.attrs["notes"] = as_strings([*document.notes, note])
    return replace(fixed, notes=(*document.notes, note))


def _require_free(document: Document, name: str) -> None:
    if (
        not name
        or name == "*"
        or positions([name], document.labels) != [None]
        or label_key(name) in map(label_key, document.names.groups)
    ):
        raise InputError(f"{quote(name)} is taken, or is no name.", cure="Give each variable and group its own.")


def rename_variable(document: Document, at: int, name: str) -> Document:
    old = document.labels[at]
    if label_key(name) != label_key(old[-1] if isinstance(old, tuple) else old):
        _require_free(document, name)
    labels = [label if isinstance(label, tuple) else label_text(label) for label in document.labels]
    labels[at] = (*old[:-1], name) if isinstance(old, tuple) else name
    require_unique(labels, "With that name, the matrix")
    return _relabelled(document, pd.Index(labels))


def _relabelled(document: Document, labels: pd.Index) -> Document:
    """Groups, rules and tables follow their variables."""

    def follow(name: Any) -> Any:
        if isinstance(name, list):
            return list(map(follow, name))
        (at,) = [None] if name is None else positions([name], document.labels)
        return name if at is None or labels[at] == document.labels[at] else labels[at]

    def renamed(table: Any) -> Any:
        for axis in range(np.ndim(table)):
            table = table.set_axis(labels, axis=axis)
        return table

    rules = {
        scenario: [replace(rule, between=follow(rule.between), and_=follow(rule.and_)) for rule in rules]
        for scenario, rules in document.rules.items()
    }
    groups = {group: follow(members) for group, members in document.groups.items()}
    changed = document.with_edited(pd.DataFrame(document.frame.to_numpy(), labels, labels))
    changed = changed.with_tables(**{name: renamed(table) for name, table in document.tables.items()})
    return replace(changed, rules=rules, groups=groups)


def _with_text_labels(document: Document) -> Document:
    """Positions would shift under the rules when variables come and go."""
    return _relabelled(document, document.labels.map(str)) if is_positional(document.labels) else document


def add_variable(name: str, document: Document) -> Document:
    document = _with_text_labels(document)
    spare_names = (f"Variable {number}" for number in itertools.count(len(document.labels) + 1))
    name = name.strip() or next(each for each in spare_names if positions([each], document.labels) == [None])
    _require_free(document, name)
    label: Hashable = (OTHER_GROUP, name) if document.labels.nlevels > 1 else name
    labels = pd.Index([*document.labels, label])
    C = np.pad(document.frame.to_numpy(), (0, 1))
    C[-1, -1] = 1
    return fitted(document.with_edited(pd.DataFrame(C, labels, labels)))


def remove_variables(places: list[int], document: Document) -> Document:
    document = _with_text_labels(document)
    kept = np.setdiff1d(np.arange(len(document.labels)), places)
    if not len(kept):
        raise InputError("That would remove every variable.", cure="Select fewer.")
    gone = document.labels[places]
    groups = {
        group: [label for label, at in zip(members, positions(members, gone)) if at is None]
        for group, members in document.groups.items()
    }
    smaller = document.with_edited(document.frame.iloc[kept, kept])
    return fitted(replace(smaller, groups={group: members for group, members in groups.items() if members}))


def fitted(document: Document) -> Document:
    """With its rules and tables made to suit its variables, and a warning on all that had to give way."""
    warnings: list[str] = []
    rules = {name: [_fitted_rule(document, rule, warnings) for rule in rules] for name, rules in document.rules.items()}
    tables = {name: _fitted_table(document.labels, name, table, warnings) for name, table in document.tables.items()}
    return replace(document.with_tables(**tables), rules=rules).remarking(*dict.fromkeys(warnings))


def _fitted_rule(document: Document, rule: Rule, warnings: list[str]) -> Rule:
    def is_known(name: Any) -> bool:
        try:
            return name is None or bool(document.names.members(name).any())
        except InputError:
            return False

    if rule.off:
        return rule
    sides = [side if isinstance(side, list) else [side] for side in (rule.between, rule.and_)]
    left = [list(filter(is_known, side)) for side in sides]
    if left == sides:
        return rule
    gone = listing(quote(name) for side, known in zip(sides, left) for name in side if name not in known)
    if not all(left):
        warnings.append(f"The rule “{rule}” was switched off, as this matrix has no {gone}.")
        return replace(rule, off=True)
    warnings.append(f"The rule “{rule}” no longer names {gone}, which this matrix lacks.")
    between, other = (side if len(side) > 1 else side[0] for side in left)
    return replace(rule, between=between, and_=other)


def _fitted_table(labels: pd.Index, name: str, table: Any, warnings: list[str]) -> Any:
    if not np.ndim(table) or table.index.equals(labels):
        return table
    places = positions(table.index, labels)
    kept = [at for at, place in enumerate(places) if place is not None]
    has_values = np.nan_to_num(table.to_numpy()).reshape(len(table), -1).any(axis=1)
    if lost := [quote(label) for label, place, has in zip(table.index, places, has_values) if place is None and has]:
        warnings.append(f"This matrix has no {listing(lost)}, so that part of the {TABLE_NAMES[name]} was dropped.")
    values = np.full((len(labels),) * table.ndim, np.nan)
    new_places = np.array([places[at] for at in kept], dtype=int)
    values[np.ix_(*[new_places] * table.ndim)] = table.to_numpy()[np.ix_(*[np.array(kept, dtype=int)] * table.ndim)]
    return labelled(values, labels)
