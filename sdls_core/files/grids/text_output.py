"""A matrix as text, in the dialect of the file that it came from."""

import codecs
import itertools
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from decimal import Decimal
from typing import IO

from .cells import guard
from .dialect import Dialect
from .format import Output

DELIMITERS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t", ".dat": "\t"}  # unless the source's suits
SUITABLE = {".csv": ",;", ".tsv": "\t", ".tab": "\t"}  # the other extensions promise no delimiter
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^#')


def write_text(file: IO[bytes], output: Output) -> None:
    dialect = _for_labels(_for_suffix(output.dialect, output.suffix), output)
    layout = _square if dialect.pairs is None else _pairs
    _write_rows(file, _two_level(output, dialect) if output.groups else layout(output, dialect), dialect)


def write_titled_rows(file: IO[bytes], output: Output, titles: list[str]) -> None:
    """A table that need not be square: a row of titles, and then each label with its numbers."""
    dialect = _for_labels(_for_suffix(output.dialect, output.suffix), output)
    rows = [[_label(title, dialect) for title in titles]]
    for label, values in zip(output.labels or (), output.values.tolist()):
        rows.append([_label(label, dialect), *(_figure(value, dialect) for value in values)])
    _write_rows(file, rows, dialect)


def _write_rows(file: IO[bytes], rows: Iterable[list[str]], dialect: Dialect) -> None:
    encode = codecs.getincrementalencoder(dialect.encoding)(errors="replace").encode
    for cells in rows:
        file.write(encode(dialect.delimiter.join(cells) + dialect.newline))


def _for_suffix(dialect: Dialect, suffix: str) -> Dialect:
    if suffix in ("", dialect.suffix):
        return dialect
    if suffix in SUITABLE:
        keep = dialect.delimiter in SUITABLE[suffix]
    else:
        keep = bool(dialect.suffix) or dialect.delimiter != Dialect.delimiter  # a source file chose it
    if keep:
        return dialect
    delimiter = ";" if DELIMITERS[suffix] == dialect.decimal else DELIMITERS[suffix]
    return replace(dialect, delimiter=delimiter, corner=dialect.corner or "")


def _for_labels(dialect: Dialect, output: Output) -> Dialect:
    if output.labels is None:
        return replace(dialect, row_labels=False, column_labels=False, pairs=None)
    try:
        "".join(output.labels + (output.groups or [])).encode(dialect.encoding)
    except UnicodeError:
        dialect = replace(dialect, encoding="utf-8-sig")
    if output.groups:  # two levels are recognised only if they stand on both sides, in cells that may be empty
        delimiter = "\t" if dialect.delimiter == " " else dialect.delimiter
        return replace(dialect, delimiter=delimiter, row_labels=True, column_labels=True, pairs=None)
    if not (dialect.row_labels or dialect.column_labels):
        dialect = replace(dialect, row_labels=True, column_labels=True)
    return replace(dialect, corner=output.corner or dialect.corner)


def _label(label: str, dialect: Dialect) -> str:
    label = guard(label)
    if dialect.quoted or dialect.delimiter in label or _NEEDS_QUOTES.search(label):
        return '"' + label.replace('"', '""') + '"'
    return label


def _figure(value: float, dialect: Dialect) -> str:
    if math.isnan(value):
        return "NA" if dialect.delimiter == " " else ""
    digits = f"{Decimal(repr(value)).scaleb(2):f}%" if dialect.percent else repr(value).removesuffix(".0")
    digits = digits.replace(".", dialect.decimal)
    return f'"{digits}"' if dialect.delimiter in digits else digits


def _square(output: Output, dialect: Dialect) -> Iterator[list[str]]:
    names = [_label(label, dialect) for label in output.labels or ()]
    if dialect.column_labels:
        invisible = dialect.corner == "" and dialect.delimiter == " "
        if dialect.row_labels and dialect.corner is not None and not invisible:
            yield [_label(dialect.corner, dialect), *names]
        else:
            yield names
    for at, row in enumerate(output.values):
        figures = [_figure(value, dialect) for value in row.tolist()]
        yield [names[at], *figures] if dialect.row_labels else figures


def _two_level(output: Output, dialect: Dialect) -> Iterator[list[str]]:
    groups, names = ([_label(label, dialect) for label in level or ()] for level in (output.groups, output.labels))
    yield ["", "", *groups]
    yield ["", "", *names]
    for group, name, row in zip(groups, names, output.values):
        yield [group, name, *(_figure(value, dialect) for value in row.tolist())]


def _pairs(output: Output, dialect: Dialect) -> Iterator[list[str]]:
    names = [_label(label, dialect) for label in output.labels or ()]
    if dialect.pairs:
        yield [_label(title, dialect) for title in dialect.pairs]
    # Row by row, so that the variables first appear in their order.
    for i, j in itertools.combinations_with_replacement(range(len(names)), 2):
        yield [names[i], names[j], _figure(float(output.values[i, j]), dialect)]
