"""The list of rules, with its scenarios and groups. `browser/rules.js` draws it."""

from contextlib import suppress
from typing import Any

import numpy as np

from sdls_core import InfeasibleError, InputError, Rule
from sdls_core.correlation import DIMENSIONS, VERBS
from sdls_core.words import count

from ..common import component
from .connection import BROWSER
from .state import State
from .work import COMMON, TABLE_NAMES, Document


def show_rules(state: State) -> None:
    document = state.work.document
    conflicting = state.error.rules if isinstance(state.error, InfeasibleError) else []
    places = [
        (name, at) for name in dict.fromkeys([COMMON, document.scenario]) for at in range(len(document.rules[name]))
    ]
    lines = []
    for position, ((scenario, at), rule) in enumerate(zip(places, document.rules_in_force)):
        line = {"scenario": scenario, "at": at, "isConflicting": position in conflicting} | _line(document, rule)
        if state.answer and not rule.off:
            facts = state.answer.result.rules.iloc[position]
            overridden = f", not kept in {facts.not_kept:,}" if facts.not_kept else ""
            line["effect"] = f"{count(facts.cells, 'pair')}, binding in {facts.binding:,}{overridden}"
        lines.append(line)
    data = {
        "isCovariance": bool(document.covariance),
        "labelsId": document.labels_id,
        "scenario": document.scenario,
        "scenarios": [[name, document.title_of(name)] for name in document.rules],
        "rules": lines,
        "takesValue": {name: verb.values is not None for name, verb in VERBS.items()},
        "groups": [
            {"name": name, "variables": np.flatnonzero(members).tolist(), "isRemovable": name in document.groups}
            for name, members in document.names.groups.items()
        ],
        "tables": [[name, TABLE_NAMES[name]] for name in DIMENSIONS if name in document.tables],
    }
    component("rules", BROWSER, "rules.js", "rules.html", "rules.css")(key="rules", data=data)


def _line(document: Document, rule: Rule) -> dict[str, Any]:
    line: dict[str, Any] = {"verb": rule.rule, "cells": rule.cells_in_words, "value": rule.value, "isOn": not rule.off}
    with suppress(InputError):  # the verdict says what is wrong with a name
        sides = rule.between, rule.between if rule.and_ is None else rule.and_
        line["sides"] = [np.flatnonzero(document.names.members(side)).tolist() for side in sides]
    return line
