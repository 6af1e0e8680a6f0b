"""What the sheet and the list of rules ask for. An act is a dict from the browser, with its name in "do"."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from sdls_core import InputError, Rule
from sdls_core.arrays import Array
from sdls_core.correlation import VERBS, check_rule, label_key, positions
from sdls_core.files import pasted_numbers
from sdls_core.words import count, listing, pair, quote

from .document import COMMON, PASTED, TABLE_NAMES, Document, Source, new_id
from .edits import fitted, put_cells, remove_variables, rename_variable
from .history import Work
from .loading import open_file

Act = dict[str, Any]
MOST_PASTED_RULES = 120  # a block of 16 variables
VIEWS, ORDERS = ("original", "stressed", "repaired", "change"), ("file", "group", "cluster")


def perform(work: Work, act: Act) -> None:
    document = work.document
    match act["do"]:
        case "undo":
            work.undo()
        case "redo":
            work.redo()
        case "view" if act["view"] in VIEWS:
            work.view = act["view"]
        case "order" if act["order"] in ORDERS:
            work.order, work.order_id = act["order"], new_id()
        case "show scenario" if act["name"] in document.rules:
            work.document = replace(document, scenario=act["name"])
        case "paste" if _is_table_with_labels(act["text"]):
            open_file(work, Source(PASTED, act["text"].encode(errors="replace")))
        case name if name in CHANGES:
            work.do(name, partial(_changed, act))
            if work.document.matrix_id != document.matrix_id and name in ("type", "paste", "clear"):
                work.view = "original"  # which is what was changed


def _is_table_with_labels(text: str) -> bool:
    with suppress(InputError):
        return "\n" in text.strip() and pasted_numbers(text) is None
    return False


def _changed(act: Act, document: Document) -> Document:
    if act.get("labels", document.labels_id) != document.labels_id:
        raise InputError("The variables changed meanwhile, so that was not done.", cure="Do it again.")
    return CHANGES[act["do"]](act, document)


def _number(text: str) -> float | None:
    block = pasted_numbers(text)
    if block is None or block.size != 1:
        raise InputError(f"{quote(text)} is not a number.", cure="Type one such as 0.8 or -0.25.")
    return None if np.isnan(block.item()) else block.item()


# The cells


def _type(act: Act, document: Document) -> Document:
    value = _number(act["text"])
    return _enter(act, document, act["rows"], act["columns"], np.array([[np.nan if value is None else value]]))


def _paste(act: Act, document: Document) -> Document:
    """One number fills the selection. A block starts at its corner, and runs on in the order that is on show."""
    block = pasted_numbers(act["text"])
    if block is None:
        raise InputError(f"{quote(act['text'])} is not all numbers.", cure="Copy only the cells, or a whole matrix.")
    if block.size == 1 and (act["view"] == "original" or np.isnan(block.item())):
        return _fill(act, document, block.item())
    if block.size == 1 and not document.covariance:
        return _add_rule(act | {"verb": _verb_of(act)}, document)
    if block.size == 1:
        return _enter(
            act, document, act["rows"], act["columns"], np.full((len(act["rows"]), len(act["columns"])), block.item())
        )
    rows, columns = act["rowsOnward"][: block.shape[0]], act["columnsOnward"][: block.shape[1]]
    if block.shape != (len(rows), len(columns)):
        text = f"The {count(block.shape[0], 'row')} and {count(block.shape[1], 'column')} do not fit from there."
        raise InputError(text, cure="Start further up or left, or use Paste above for a new matrix.")
    return _enter(act, document, rows, columns, block)


def _verb_of(act: Act) -> str:
    return "shift" if act["view"] == "change" else "set"


def _enter(act: Act, document: Document, rows: list[int], columns: list[int], block: Array) -> Document:
    """In the original that edits the cells. In the other views it asks for that outcome, with a rule for each pair."""
    edited = put_cells(document, rows, columns, block)  # which also refuses mirrors that disagree
    given = ((rows[i], columns[j], float(block[i, j])) for i, j in np.argwhere(~np.isnan(block)))
    pairs = {} if act["view"] == "original" else {(min(i, j), max(i, j)): value for i, j, value in given if i != j}
    if not pairs:
        return edited
    if len(pairs) > MOST_PASTED_RULES:
        text = f"That would make {len(pairs):,} rules, one for each pair."
        raise InputError(text, cure="To change the matrix itself, paste into Original.")
    rules = list(document.rules[document.scenario])
    for (i, j), value in pairs.items():
        rule = _rule_for_cell(document, _verb_of(act), i, j, value)
        is_correction = bool(rules) and replace(rules[-1], value=rule.value) == rule
        rules[len(rules) - is_correction :] = [rule]
    return document.with_rules(document.scenario, rules)


def _rule_for_cell(document: Document, verb: str, i: int, j: int, value: float) -> Rule:
    """`value` is in the sheet's units."""
    first, second = document.labels[[i, j]].tolist()
    if document.covariance:
        reach = float(np.sqrt(abs(document.frame.iat[i, i] * document.frame.iat[j, j])))
        if not reach or (verb == "set" and abs(value) > reach):
            text = f"The variances allow {pair(first, second)} only from {-reach:.6g} to {reach:.6g}."
            raise InputError(text, cure="Give a covariance within that.")
        value = float(f"{value / reach:.15g}")
    return check_rule(Rule(verb, first, second, value))


def _fill(act: Act, document: Document, value: float) -> Document:
    rows, columns = act["rows"], act["columns"]
    is_diagonal = np.equal.outer(rows, columns)
    return put_cells(document, rows, columns, np.where(is_diagonal & (is_diagonal.size > 1), np.nan, value))


# The rules


def _marked(document: Document, places: list[int]) -> Array:
    return np.isin(np.arange(len(document.labels)), places)


def _aimed(rule: Rule, act: Act, document: Document) -> Rule:
    """The rule, on the selected cells."""
    rows, columns = _marked(document, act["rows"]), _marked(document, act["columns"])
    if (rows | columns).sum() < 2:
        raise InputError("The diagonal takes no rules.", cure="Select cells beside it.")
    if rows.all() or (not columns.all() and rows.argmax() > columns.argmax()):
        rows, columns = columns, rows
    other = None if np.array_equal(rows, columns) else document.names.name_for(columns)
    return replace(rule, between=document.names.name_for(rows), and_=other)


def _add_rule(act: Act, document: Document) -> Document:
    value = _number(act["text"]) if VERBS[act["verb"]].values else None
    if VERBS[act["verb"]].values and value is None:
        raise InputError("That rule needs a value.", cure="Type it in the box above the sheet first.")
    rule = check_rule(_aimed(Rule(act["verb"], None, value=value), act, document))
    return document.with_rules(document.scenario, [*document.rules[document.scenario], rule])


def _change_rule(act: Act, document: Document) -> Document:
    scenario, at = act["scenario"], act["at"]
    rules = list(document.rules.get(scenario, ()))
    if at >= len(rules) or rules[at].cells_in_words != act["cells"]:
        return document  # as after a double click, which would otherwise hit the next rule
    rule = rules[at]
    match act["change"]:
        case "remove":
            del rules[at]
        case "move":
            rules.insert(max(at + act["by"], 0), rules.pop(at))
        case "switch":
            rules[at] = replace(rule, off=not act["on"])
            if act["on"]:
                document.names.cells(rule)  # refuses one whose names this matrix lacks
        case "aim":
            rules[at] = _aimed(rule, act, document)
        case "value":
            rules[at] = check_rule(replace(rule, value=_number(act["text"])))
        case "verb":
            span = VERBS[act["verb"]].values
            value = None if span is None else float(np.clip(rule.value or 0, *span))
            rules[at] = replace(rule, rule=act["verb"], value=value)
    return document.with_rules(scenario, rules)


# Groups and scenarios


def _name_group(act: Act, document: Document) -> Document:
    name = act["text"].strip()
    if name in ("", "*") or positions([name], document.labels) != [None]:
        raise InputError("A group needs a name that no variable has.", cure="Type one in the box above the sheet.")
    name = next((group for group in document.groups if label_key(group) == label_key(name)), name)
    members = document.labels[act["variables"]].tolist()
    named = replace(document, groups=document.groups | {name: members})
    if name not in document.groups:
        return named
    return named.remarking(
        f"There was a group {quote(name)}. It now holds {listing(map(quote, members))}, and its rules follow."
    )


def _remove_group(act: Act, document: Document) -> Document:
    return fitted(
        replace(document, groups={name: each for name, each in document.groups.items() if name != act["name"]})
    )


def _add_scenario(act: Act, document: Document) -> Document:
    """It starts as a copy of the one on show."""
    name = act["name"].strip()
    if not name or label_key(name) in (label_key(document.title_of(each)) for each in document.rules):
        raise InputError("A scenario needs a name of its own.", cure="Choose another.")
    rules = document.rules[document.scenario] if document.scenario else []
    return replace(document.with_rules(name, rules), scenario=name)


def _remove_scenario(act: Act, document: Document) -> Document:
    rules = {name: each for name, each in document.rules.items() if name == COMMON or name != act["name"]}
    return replace(document, rules=rules, scenario=COMMON)


CHANGES: dict[str, Callable[[Act, Document], Document]] = {
    "type": _type,
    "paste": _paste,
    "clear": lambda act, document: _fill(act, document, np.nan),
    "rename": lambda act, document: rename_variable(document, act["variable"], act["text"].strip()),
    "remove variables": lambda act, document: remove_variables(act["variables"], document),
    "add rule": _add_rule,
    "change rule": _change_rule,
    "remove table": lambda act, document: document.with_tables(
        **{name: None for name in TABLE_NAMES if name == act["name"]}
    ),
    "name group": _name_group,
    "remove group": _remove_group,
    "add scenario": _add_scenario,
    "remove scenario": _remove_scenario,
}
