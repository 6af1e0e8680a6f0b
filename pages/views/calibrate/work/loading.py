"""Files that come in: a matrix, a set-up, rules, masks or exposures."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from sdls_core import InputError, Setup
from sdls_core.correlation import (
    DEFAULT_PARS,
    DIMENSIONS,
    PORTFOLIO,
    RepairKind,
    aligned,
    is_positional,
    labelled,
    meaning_of,
    memberships,
    positions,
)
from sdls_core.files import (
    Reader,
    ReadOptions,
    RuleBook,
    is_setup,
    load_setup,
    read_exposures,
    read_groups,
    read_rule,
    read_rule_book,
)
from sdls_core.messages import Kind, Message
from sdls_core.solver import as_pars
from sdls_core.words import label_text, quote

from ...common import MOST_VARIABLES
from .document import COMMON, TARGET, Document, Source, new_id
from .edits import fitted
from .history import Work

# These outlast a matrix.
SETTINGS = ("decimals", "min_eigenvalue", "pars", "kind", "target_correlation", "chosen_factor_count")
MOST_BYTES_SEARCHED = 2_000_000  # of a workbook, for sheets of rules; that means reading it twice


def open_file(work: Work, source: Source) -> None:
    """If it cannot be read, the present matrix stays."""
    reader = Reader(ReadOptions(max_order=MOST_VARIABLES))

    def load(document: Document) -> Document:
        if is_setup(source.file()):
            return _from_setup(load_setup(source.file(), MOST_VARIABLES), source)
        reader.options = ReadOptions(**source.options, max_order=MOST_VARIABLES)
        try:
            frame = reader.read(source.file())
        except InputError:
            if not reader.names and _holds_rules(source):
                return use_rules(source, document)
            raise
        has_rules = len(reader.sheets) > 1 and _holds_rules(source)
        read = replace(source, sheets=reader.sheets, tables=reader.names, has_rules=has_rules)
        return with_matrix_of(Document(frame, tuple(reader.notes), source=read), document)

    work.do(f"open {source.name}", load)
    if work.failure is None:
        work.view = "repaired"
    else:
        work.failure = work.failure.after(
            f"{quote(source.name)} was not loaded, so the matrix is still the previous one. "
        )
        work.unread = replace(source, sheets=reader.sheets, tables=reader.names)


def _holds_rules(source: Source) -> bool:
    with suppress(InputError):
        return len(source.content) < MOST_BYTES_SEARCHED and bool(read_rule_book(source.file()))
    return False


def with_matrix_of(new: Document, old: Document) -> Document:
    """Next quarter's matrix under the same rules, provided that it has some of the same variables."""
    new = replace(new, **{name: getattr(old, name) for name in SETTINGS})
    blank = Document(new.frame)
    said = {name: getattr(old, name) for name in ("groups", "rules", "scenario", "tables", "scale")}
    cleared = replace(new, **{name: getattr(blank, name) for name in said})
    if old.kind is RepairKind.SHRINK and TARGET in old.tables:
        cleared = cleared.remarking(f"The target matrix was cleared, so the target is now {old.target_correlation:g}.")
    is_example = old.source is None
    if is_example or not (old.groups or old.tables or old.scale or old.rules != blank.rules):
        return cleared
    are_other_positions = is_positional(new.labels) and len(new.labels) != len(old.labels)
    if are_other_positions or set(positions(new.labels, old.labels)) == {None}:
        return cleared.remarking("The rules, groups and exposures were cleared, as this matrix has other variables.")
    return fitted(
        replace(new, **said, notes=(*new.notes, Message(Kind.ASSUMED, "Kept the rules, groups and exposures.")))
    )


def _with_book(document: Document, book: RuleBook | Setup) -> Document:
    groups: dict[str, list[Any]] = {}
    for label, group in memberships(book.groups):
        groups.setdefault(label_text(group), []).append(label)
    scenarios = {name or "Unnamed": rules for name, rules in book.scenarios.items()}
    changed = replace(document, groups=groups or document.groups)
    if book.rules or scenarios:
        return replace(changed, rules={COMMON: book.rules} | scenarios, scenario=next(iter(scenarios), COMMON))
    return changed


def _with_options(document: Document, options: dict[str, Any]) -> Document:
    if isinstance(options.get("counts"), bool):  # as a table they follow their variables through edits
        own = meaning_of(document.frame).counts if options["counts"] else None
        options = options | {"counts": None if own is None else labelled(own, document.labels)}
    changed = replace(
        document,
        scale=options.get("scale"),
        tables={name: options[name] for name in DIMENSIONS | PORTFOLIO if options.get(name) is not None},
        tables_id=new_id(),
        decimals=options.get("decimals"),
        min_eigenvalue=options.get("min_eigenvalue"),
        pars=replace(as_pars(options.get("pars"), **DEFAULT_PARS), fid=0),
    )
    return _with_repair(changed, options)


def _with_repair(document: Document, options: dict[str, Any]) -> Document:
    """A set-up holds one kind at most."""
    for kind in (RepairKind.RANK, RepairKind.FACTORS):
        if options.get(kind) is not None:
            return replace(document, kind=kind, chosen_factor_count=options[kind])
    target = options.get("shrink_to")
    if target is None:
        return replace(document, kind=RepairKind(options.get("measure") or RepairKind.SQUARES))
    if isinstance(target, pd.DataFrame):
        return replace(document.with_tables(**{TARGET: target}), kind=RepairKind.SHRINK)
    return replace(document, kind=RepairKind.SHRINK, target_correlation=0.0 if target == "identity" else float(target))


def _from_setup(setup: Setup, source: Source) -> Document:
    covariance = meaning_of(setup.matrix).stated_covariance or setup.options.get("covariance")
    document = Document(setup.matrix, source=source, covariance=covariance)
    return _with_options(_with_book(document, setup), setup.options)


def use_rules(source: Source, document: Document) -> Document:
    """Those of a file of rules or groups, or all of a set-up but its matrix."""
    if is_setup(source.file()):
        setup = load_setup(source.file(), MOST_VARIABLES)
        return fitted(_with_options(_with_book(document, setup), setup.options))
    book = read_rule_book(source.file())
    changed = _noted(_with_book(document, book), source, book.notes)
    if document.source and source.content == document.source.content:
        changed = replace(changed, source=replace(document.source, has_rules=False))
        with suppress(InputError):
            changed = use_exposures(source, changed)
    return fitted(changed)


def use_groups(source: Source, document: Document) -> Document:
    notes: list[Message] = []
    return fitted(_noted(_with_book(document, RuleBook(groups=read_groups(source.file(), notes))), source, notes))


def use_mask(name: str, source: Source, document: Document) -> Document:
    notes: list[Message] = []
    mask = aligned(read_rule(source.file(), document.labels, MOST_VARIABLES, notes), document.labels, name)
    return _noted(document.with_tables(**{name: labelled(mask, document.labels)}), source, notes)


def use_target(source: Source, document: Document) -> Document:
    reader = Reader(ReadOptions(max_order=MOST_VARIABLES))
    target = labelled(aligned(reader.read(source.file()), document.labels, TARGET), document.labels)
    return _noted(document.with_tables(**{TARGET: target}), source, reader.notes)


def use_exposures(source: Source, document: Document) -> Document:
    notes: list[Message] = []
    found = read_exposures(source.file(), notes)
    tables = {name: labelled(aligned(column, document.labels, name), document.labels) for name, column in found.items()}
    return _noted(document.with_tables(**dict.fromkeys(PORTFOLIO) | tables), source, notes)


def _noted(document: Document, source: Source, notes: list[Message]) -> Document:
    return replace(document, notes=(*document.notes, *(note.after(f"In {quote(source.name)}: ") for note in notes)))


FILE_KINDS: dict[str, Callable[[Source, Document], Document]] = {
    "Rules, or a set-up": use_rules,
    "Groups": use_groups,
    "Locks": partial(use_mask, "fixed"),
    "Lower bounds": partial(use_mask, "lower"),
    "Upper bounds": partial(use_mask, "upper"),
    "Weights": partial(use_mask, "weights"),
}
