"""A `Setup` as one versioned JSON file, which a person can read. Opening one only parses data."""

import json
from collections.abc import Hashable, Mapping
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Array, scalar
from ..correlation import (
    DIMENSIONS,
    KIND_OPTIONS,
    PORTFOLIO,
    Rule,
    Setup,
    aligned,
    as_groups,
    check_kind,
    check_settings,
    is_positional,
    labelled,
    memberships,
    square,
)
from ..errors import InputError
from ..messages import Option
from ..solver import as_pars, named
from ..words import label_text, listing, quote
from .access import MAX_ORDER, checksum, file_name, opened, peek, reading, replacing, require_order
from .grids.formats import format_of
from .grids.text import TEXT

FORMAT, VERSION = "sdls-setup", 2
KEYS = ("format", "version", "labels", "matrix", "groups", "rules", "scenarios", "options")
SETTINGS = ("min_eigenvalue", "decimals", "covariance")
HEAD_BYTES = 200
BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"
Document = dict[str, Any]


def write_setup(setup: Setup, target: Any) -> None:
    """Save it to a path or a binary file."""
    if not isinstance(setup, Setup):
        raise InputError(f"setup is a {type(setup).__name__}.", cure="Give Setup(matrix, groups, rules).")
    setup = Setup(setup.matrix, setup.groups, setup.rules, setup.options, setup.scenarios)  # it may have been edited
    values, labels = square(setup.matrix)
    groups: dict[str, list[Any]] = {}
    for label, group in memberships(setup.groups):
        groups.setdefault(label_text(group), []).append(_name(label))
    document = {
        "format": FORMAT,
        "version": VERSION,
        "groups": groups,
        "rules": list(map(_rule, setup.rules)),
        "scenarios": {name: list(map(_rule, rules)) for name, rules in setup.scenarios.items()},
        "options": _stored_options(setup.options, labels),
        "labels": None if is_positional(labels) else list(map(_label, labels)),
        "matrix": _plain(values),
    }
    with replacing(target) as file:
        file.write(_laid_out(document).encode(errors="backslashreplace") + b"\n")


def _plain(values: Array) -> Any:
    """Nested lists with null for NaN and for infinite bounds, which JSON lacks."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()


def _name(name: Any) -> Any:
    if isinstance(name, list):
        return list(map(_name, name))
    return name if isinstance(name, str | int | None) else label_text(name)


def _label(label: Hashable) -> Any:
    return list(map(str, label)) if isinstance(label, tuple) else _name(label)


def _rule(rule: Rule) -> Document:
    row = rule.as_row() | {"between": _name(rule.between), "and": _name(rule.and_), "off": rule.off or None}
    return {key: value for key, value in row.items() if value is not None}


def _stored_options(options: Mapping[str, Any], labels: pd.Index) -> Document:
    given = {name: value for name, value in options.items() if value is not None}
    _require_known(given)
    check_settings(*map(given.get, SETTINGS))
    stored = {name: given[name] for name in SETTINGS if name in given}
    stored |= _checked_repair(given, labels)
    target = stored.pop("shrink_to") if isinstance(stored.get("shrink_to"), pd.DataFrame) else None
    if "pars" in given:
        stored["pars"] = named(given["pars"])
    for name in PORTFOLIO.keys() & given.keys():
        pairs = zip(labels, aligned(given[name], labels, name).tolist())
        stored[name] = {label_text(label): value for label, value in pairs if not np.isnan(value)}
    tables = {name: _plain(aligned(given[name], labels, name)) for name in DIMENSIONS if name in given}
    if target is not None:
        tables["shrink_to"] = _plain(target.to_numpy())
    return dict(sorted(stored.items())) | tables


def _checked_repair(options: Mapping[str, Any], labels: pd.Index) -> dict[str, Any]:
    """The options that choose the kind of repair, as plain values. A target that is a matrix gets these labels."""
    repair = {name: options[name] for name in KIND_OPTIONS if options.get(name) is not None}
    check_kind(**repair)
    repair |= {name: int(np.squeeze(repair[name])) for name in ("rank", "factors") if name in repair}
    target = repair.get("shrink_to")
    if not isinstance(target, str | None):
        values = aligned(target, labels, "shrink_to")
        repair["shrink_to"] = labelled(values, labels) if values.ndim else scalar(values, Option("shrink_to"), -1, 1)
    return repair


def _laid_out(value: Any, indent: str = "") -> str:
    """JSON with a line for each rule, group and row. Python's own indenting gives one to every number."""
    inner = indent + "  "
    is_rule = isinstance(value, dict) and isinstance(value.get("rule"), str)
    if isinstance(value, dict) and not is_rule and any(isinstance(each, dict | list) for each in value.values()):
        lines = [f"{inner}{_laid_out(key)}: {_laid_out(each, inner)}" for key, each in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict | list):
        return "[\n" + ",\n".join(inner + _laid_out(each, inner) for each in value) + f"\n{indent}]"
    return json.dumps(value, allow_nan=False, ensure_ascii=False, default=np.generic.item)


def is_setup(file: IO[bytes]) -> bool:
    """Whether it is a JSON object, in UTF-8, -16 or -32, that no format for matrices claims."""
    head = peek(file, HEAD_BYTES).replace(b"\0", b"").lstrip(BYTE_ORDER_MARKS).lstrip()
    return head.startswith(b"{") and head[1:].lstrip().startswith(b'"') and format_of(file) is TEXT


def read_setup(source: Any) -> Setup:
    """A set-up of any version, from a path or a binary file."""
    return load_setup(source, MAX_ORDER)


def load_setup(source: Any, max_order: int) -> Setup:
    with opened(source) as file, reading("set-up file"):
        document = _up_to_date(json.load(file))
        require_order(len(document["matrix"]), max_order)
        names = document.get("labels") and [
            tuple(name) if isinstance(name, list) else name for name in document["labels"]
        ]
        index = pd.Index(names) if names else None
        matrix = pd.DataFrame(np.array(document["matrix"], dtype=float), index, index)
        _, labels = square(matrix)
        matrix.attrs = {"notes": [], "name": file_name(source), "sha256": checksum(file)}
        options = _loaded_options(dict(document.get("options", {})), labels)
        groups = as_groups(memberships(document.get("groups")))
        return Setup(matrix, groups, document.get("rules", []), options, document.get("scenarios", {}))


def _up_to_date(document: Document) -> Document:
    if document.get("format") != FORMAT:
        raise InputError("This JSON file is not an SDLS set-up.", cure="Save one from the Calibrate page.")
    if document["version"] == 1:
        document = _from_version_1(document)
    if document["version"] != VERSION:
        text = f"The set-up has version {document['version']!r}; this SDLS reads 1 to {VERSION}."
        raise InputError(text, cure="Upgrade SDLS.")
    if unknown := [quote(key) for key in document if key not in KEYS]:
        raise InputError(f"The set-up has the unknown key {listing(unknown)}.", cure=f"Use {listing(KEYS, len(KEYS))}.")
    return document


def _from_version_1(old: Document) -> Document:
    """It had no named rules, and its labels were all text. Its masks stay options, which they still can be."""
    labels = old["labels"] and list(map(str, old["labels"]))
    return {"format": FORMAT, "version": 2, "labels": labels, "matrix": old["matrix"], "options": old["options"]}


def _require_known(options: Mapping[str, Any]) -> None:
    known = (*DIMENSIONS, *PORTFOLIO, *SETTINGS, *KIND_OPTIONS, "pars")
    if unknown := [quote(name) for name in options if name not in known]:
        raise InputError(f"A set-up cannot hold the option {listing(unknown)}.", cure="Remove it, or upgrade SDLS.")


def _loaded_options(options: Document, labels: pd.Index) -> dict[str, Any]:
    """Tables get the matrix's labels, so that they follow their variables to another matrix."""
    _require_known(options)
    for name in DIMENSIONS | PORTFOLIO:
        if (given := options.get(name)) is not None:
            given = given if isinstance(given, dict) else np.array(given, dtype=float)
            options[name] = labelled(aligned(given, labels, name), labels)
    as_pars(options.get("pars"))  # only to check them
    settings = zip(SETTINGS, check_settings(*map(options.get, SETTINGS)))
    return options | _checked_repair(options, labels) | {name: value for name, value in settings if name in options}
