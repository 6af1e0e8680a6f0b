"""`write_matrix`: a file that reads back as the very same numbers and labels."""

import codecs
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from ..correlation.matrix import is_positional, square
from ..errors import InputError
from ..words import listing, quote
from .access import file_name, replacing
from .cells import guard, number
from .locate import NUMERIC_CORNER
from .text import Dialect
from .workbook import write_workbook

TEXT_FORMATS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t", ".dat": "\t"}
BINARY_FORMATS = (".xlsx", ".npy", ".mat")


def write_matrix(frame: Any, target: Any, *, original: Any = None) -> None:
    """Write a DataFrame or array to a path or binary file, in the format of its extension; without one, as text.

    Text keeps the dialect that `read_matrix` found. In a workbook, the cells that differ from `original` are marked.
    An existing file is replaced only once the new one is complete.
    """
    values, labels = square(frame)
    table = pd.DataFrame(values, index=labels, columns=labels, copy=False)
    dialect = Dialect(**getattr(frame, "attrs", {}).get("dialect", {}))
    suffix, labelled = matrix_format(target, dialect.suffix), not is_positional(labels)
    before = None if original is None else square(original, "original")[0]
    if before is not None and before.shape != values.shape:
        raise InputError(f"original has {len(before)} variables but the matrix has {len(values)}. Make them agree.")
    with replacing(target) as file:
        if suffix == ".xlsx":
            # What is lost in Excel's display of a cell should not light it up.
            changed = None if before is None else ~np.isclose(values, before, rtol=1e-12, atol=0)
            write_workbook(file, table, _corner(table) if labelled else None, changed)
        elif suffix == ".npy":
            np.save(file, values)
        elif suffix == ".mat":
            from scipy.io import savemat

            savemat(
                file, {"C": values} | ({"labels": np.array(list(map(str, labels)), dtype=object)} if labelled else {})
            )
        else:
            _write_text(file, table, _fitted(dialect, suffix, table, labelled))


def _corner(table: pd.DataFrame) -> str:
    return NUMERIC_CORNER if all(abs(number(str(label))) <= 1 for label in table.columns) else ""


def matrix_format(target: Any, own: str = "") -> str:
    """The target's extension, if it can be written. `own` is that of the text file that the matrix came from."""
    suffix = Path(file_name(target)).suffix.lower()
    if suffix not in ("", own, *TEXT_FORMATS, *BINARY_FORMATS):
        raise InputError(
            f"Cannot write {quote(suffix)} files. Choose from {listing([*TEXT_FORMATS, *BINARY_FORMATS], 9)}."
        )
    return suffix


def _fitted(dialect: Dialect, suffix: str, table: pd.DataFrame, labelled: bool) -> Dialect:
    """The source's dialect, as far as the new extension and the labels allow."""
    fits = {".csv": ",;", ".tsv": "\t", ".tab": "\t"}.get(
        suffix, dialect.delimiter if dialect.suffix or dialect.delimiter != "," else ""
    )
    if suffix and suffix != dialect.suffix and dialect.delimiter not in fits:
        delimiter = TEXT_FORMATS[suffix]
        dialect = replace(
            dialect, delimiter=";" if delimiter == dialect.decimal else delimiter, corner=dialect.corner or ""
        )
    names = list(map(str, table.columns))
    try:
        "".join(names).encode(dialect.encoding)
    except UnicodeError:
        dialect = replace(dialect, encoding="utf-8-sig")
    if not labelled:
        return replace(dialect, row_labels=False, column_labels=False, pairs=None)
    dialect = replace(dialect, corner=_corner(table) or dialect.corner)
    plain = dialect.row_labels or dialect.column_labels
    return dialect if plain else replace(dialect, row_labels=True, column_labels=True)


def _write_text(file: IO[bytes], table: pd.DataFrame, dialect: Dialect) -> None:
    encode = codecs.getincrementalencoder(dialect.encoding)(errors="replace").encode
    for cells in _lines(table, dialect):
        file.write(encode(dialect.delimiter.join(cells) + dialect.newline))


def _lines(table: pd.DataFrame, dialect: Dialect) -> Iterator[list[str]]:
    def text(label: Any) -> str:
        label = guard(str(label))
        needs_quotes = dialect.quoted or dialect.delimiter in label or re.search(r'[",;|\t\r\n]|^#', label)
        return '"' + label.replace('"', '""') + '"' if needs_quotes else label

    def figure(value: float) -> str:
        if value != value:
            return "NA" if dialect.delimiter == " " else ""
        digits = f"{Decimal(repr(value)).scaleb(2):f}%" if dialect.percent else repr(value).removesuffix(".0")
        digits = digits.replace(".", dialect.decimal)
        return f'"{digits}"' if dialect.delimiter in digits else digits

    names, values = list(map(text, table.columns)), table.to_numpy()
    if dialect.pairs is not None:
        if dialect.pairs:
            yield list(map(text, dialect.pairs))
        # Row by row, so that the variables first appear in their order.
        for i, j in itertools.combinations_with_replacement(range(len(names)), 2):
            yield [names[i], names[j], figure(float(values[i, j]))]
        return
    if dialect.column_labels:
        has_corner = dialect.row_labels and dialect.corner is not None and (dialect.corner or dialect.delimiter != " ")
        yield [text(dialect.corner)] * bool(has_corner) + names
    for name, row in zip(names, values):
        yield [name] * dialect.row_labels + list(map(figure, row.tolist()))
