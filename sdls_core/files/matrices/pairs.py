"""Lists of pairs: a name, another name and a number on each line."""

import math
import re
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...correlation import label_key
from ...errors import InputError
from ...messages import Kind, Message
from ...words import count, listing, pair, quote
from ..access import require_order
from ..grids.cells import is_missing, number, unguard
from ..grids.rows import Row
from .align import MOST_MATCHES_NAMED
from .table import Found

HEADER_ROWS, SAMPLE_ROWS, NAME_SAMPLE_ROWS = 20, 500, 1000
WIDEST_LIST = 12  # columns; counts, significances and intervals may stand beside the value
SPARSE_FROM = 2000  # variables; a longer list with under two pairs for each is some other table
SAME_VALUE = 1e-9  # relative
_VALUE_TITLE = re.compile(r"r|rho|cor.*|cov.*|value|pearson.*|estimate|weight", re.IGNORECASE)


class PairColumns(NamedTuple):
    names: int  # the first of two
    value: int


class Entry(NamedTuple):
    first: int
    second: int
    value: float
    line: int


def pair_columns(rows: list[Row], insist: bool) -> PairColumns | None:
    """Where the names and the values are, if the rows look like a list of pairs or the caller insists that they are."""
    sample = [row for row in rows[:SAMPLE_ROWS] if row.numbers]
    if not sample or max(map(len, sample)) > WIDEST_LIST + min(row.start for row in sample):
        if insist:
            raise _no_list()
        return None
    left = sorted(row.start for row in sample)[len(sample) // 2]
    above = [row for row in rows[:HEADER_ROWS] if row.line < sample[0].line and len(row) >= left + 3]
    titles = above[-1].cells if above else []
    for first in (left, left + 1):  # the names may follow row numbers
        titled = [at for at in range(first + 2, len(titles)) if _VALUE_TITLE.fullmatch(titles[at])]
        if _names_pairs(sample, first, first == left, has_value_title=bool(titled)):
            return PairColumns(first, titled[0] if titled else first + 2)
    return PairColumns(left, left + 2) if insist else None


def _no_list() -> InputError:
    return InputError("No list of pairs was found.", cure="Give three columns: a name, another name and a number.")


def _names_pairs(sample: list[Row], first: int, is_leftmost: bool, has_value_title: bool) -> bool:
    """Whether columns `first` and the next hold the two names of each pair."""
    body = [row for row in sample if len(row) > first + 2]
    if not body:
        return False
    pairs = [(row[first], row[first + 1]) for row in body]
    ones, others = map(set, zip(*pairs))
    share_names = not ones.isdisjoint(others)
    three_columns = is_leftmost and all(len(row) == first + 3 for row in body)
    are_words = sum(first in row.words and first + 1 in row.words for row in body) > len(sample) / 2
    if are_words and (three_columns or has_value_title or share_names):
        return True
    if not three_columns:
        return False
    if has_value_title and share_names:
        return True
    # Whole numbers are names only if the table could be neither a 3×3 matrix nor observations.
    are_positions = all(name.isdigit() for name in ones | others) and len(set(pairs)) == len(pairs)
    recur = len(body) > 3 and share_names and len(ones | others) < len(body)
    return are_positions and (has_value_title or recur)


def read_pairs(rows: list[Row], columns: PairColumns, max_order: int, notes: list[Message]) -> tuple[Found, list[str]]:
    """The matrix, with its labels in order of appearance, and the list's header."""
    names, entries, header = _entries(rows, columns, max_order)
    labels, entries = _with_spellings_merged(names, entries, notes)
    if not labels or (len(labels) > SPARSE_FROM and len(entries) < 2 * len(labels)):
        raise InputError(
            f"The list names {len(labels):,} variables but gives only {len(entries):,} of their "
            f"{math.comb(len(labels), 2):,} pairs.",
            cure="Check that its first two columns are the names.",
        )
    values = _matrix(labels, entries)
    notes.append(Message(Kind.ASSUMED, f"Read a list of {count(len(entries), 'pair')}."))
    return Found(values, labels), header


def _entries(rows: list[Row], columns: PairColumns, max_order: int) -> tuple[list[str], list[Entry], list[str]]:
    first, second = columns.names, columns.names + 1
    known_names = {row[at] for row in rows[:NAME_SAMPLE_ROWS] if row.numbers for at in (first, second)}
    places: dict[str, int] = {}
    entries: list[Entry] = []
    header: list[str] = []
    for row in rows:
        cells = row.cells + [""] * (columns.value + 1)
        one, other, text = unguard(cells[first]), unguard(cells[second]), cells[columns.value]
        value = number(text, row.decimal)
        is_text = math.isnan(value) and not is_missing(text)
        if math.isnan(value) and not (one and other):
            continue  # a title or a note
        if is_text and not entries and known_names.isdisjoint((one, other)):
            header = [one, other, text]
            continue
        if is_text or not one or not other:
            raise InputError(
                f"Line {row.line} gives {quote(text)} for {quote(one)} and {quote(other)}.",
                cure="Give two names and a number, or leave the number out if it is unknown.",
            )
        i, j = (places.setdefault(name, len(places)) for name in (one, other))
        entries.append(Entry(i, j, value, row.line))
        require_order(len(places), max_order)
    return list(places), entries, header


def _with_spellings_merged(
    names: list[str], entries: list[Entry], notes: list[Message]
) -> tuple[list[str], list[Entry]]:
    """Names that differ only in case or spaces are one variable, unless the list pairs them with each other."""
    keys = list(map(label_key, names))
    distinct = {keys[i] for i, j, _, _ in entries if i != j and keys[i] == keys[j]}
    first_with_key: dict[str, int] = {}
    owners = [at if key in distinct else first_with_key.setdefault(key, at) for at, key in enumerate(keys)]
    merged = [f"{quote(names[at])} with {quote(names[owner])}" for at, owner in enumerate(owners) if at != owner]
    if not merged:
        return names, entries
    notes.append(Message(Kind.ASSUMED, f"Matched {listing(merged, MOST_MATCHES_NAMED)}."))
    place = {owner: at for at, owner in enumerate(sorted(set(owners)))}
    entries = [Entry(place[owners[i]], place[owners[j]], value, line) for i, j, value, line in entries]
    return [names[owner] for owner in place], entries


def _matrix(labels: list[str], entries: list[Entry]) -> Array:
    values = np.full((len(labels), len(labels)), np.nan)
    for i, j, value, line in entries:
        if math.isnan(value):
            continue
        if abs(values[i, j] - value) > SAME_VALUE * abs(value):
            raise InputError(
                f"{pair(labels[i], labels[j])} is given twice, as {values[i, j]:g} and, on line {line}, as {value:g}.",
                cure="Keep one of them.",
            )
        values[i, j] = values[j, i] = value
    return values
