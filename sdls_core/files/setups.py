"""A whole set-up (matrix, rules, `pars`) as one versioned JSON file. Opening one only parses data."""

import json
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..correlation import DIMENSIONS, aligned, check_settings, is_positional, square
from ..errors import InputError
from ..solver import as_pars, named
from ..words import label_text, listing, quote
from .access import MAX_ORDER, checksum, file_name, opened, peek, reading, replacing, require_order
from .grids.formats import format_of
from .grids.text import TEXT

FORMAT, VERSION = "sdls-setup", 1
SETTINGS = ("min_eigenvalue", "decimals", "covariance")
HEAD_BYTES = 200
BYTE_ORDER_MARKS = b"\xef\xbb\xbf\xff\xfe"


def _plain(values: Array) -> Any:
    """Nested lists with null for NaN and for infinite bounds, which JSON lacks."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()


def write_setup(matrix: pd.DataFrame, options: dict[str, Any], target: Any) -> None:
    """`options` are keyword arguments of `calibrate`."""
    values, labels = square(matrix)
    given = {name: value for name, value in options.items() if value is not None}
    stored = {name: _plain(aligned(given[name], labels, name)) for name in DIMENSIONS if name in given}
    stored |= {name: given[name] for name in SETTINGS if name in given} | {"pars": named(given.get("pars"))}
    names = None if is_positional(labels) else list(map(label_text, labels))
    document = {"format": FORMAT, "version": VERSION, "labels": names, "matrix": _plain(values), "options": stored}
    with replacing(target) as file:
        file.write(json.dumps(document, allow_nan=False, default=np.generic.item).encode() + b"\n")


def is_setup(file: IO[bytes]) -> bool:
    """Whether it is a JSON object, in UTF-8, -16 or -32, that no format for matrices claims."""
    head = peek(file, HEAD_BYTES).replace(b"\0", b"").lstrip(BYTE_ORDER_MARKS).lstrip()
    return head.startswith(b"{") and head[1:].lstrip().startswith(b'"') and format_of(file) is TEXT


def read_setup(source: Any, max_order: int = MAX_ORDER) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The matrix, and the keyword arguments for `calibrate`."""
    with opened(source) as file, reading("set-up file"):
        document = json.load(file)
        if document.get("format") != FORMAT:
            raise InputError("This JSON file is not an SDLS set-up.", cure="Save one from the Calibrate page.")
        if document["version"] != VERSION:
            text = f"The set-up has version {document['version']!r}; this SDLS reads {VERSION}."
            raise InputError(text, cure="Upgrade SDLS.")
        require_order(len(document["matrix"]), max_order)
        names = document["labels"] and list(map(str, document["labels"]))
        matrix = pd.DataFrame(np.array(document["matrix"], dtype=float), index=names, columns=names)
        _, labels = square(matrix)
        options = _checked_options(dict(document["options"]), labels)
        matrix.attrs = {"notes": [], "name": file_name(source), "sha256": checksum(file)}
    return matrix, options


def _checked_options(options: dict[str, Any], labels: pd.Index) -> dict[str, Any]:
    if unknown := [quote(name) for name in options if name not in (*DIMENSIONS, *SETTINGS, "pars")]:
        raise InputError(f"The set-up has the unknown option {listing(unknown)}.", cure="Remove it, or upgrade SDLS.")
    for name in DIMENSIONS:
        if options.get(name) is not None:
            options[name] = aligned(np.array(options[name], dtype=float), labels, name)
    as_pars(options.get("pars"))  # only to check them
    settings = zip(SETTINGS, check_settings(*map(options.get, SETTINGS)))
    return options | {name: value for name, value in settings if name in options}
