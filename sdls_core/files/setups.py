"""A whole set-up (matrix, rules, `pars`) as one versioned JSON file. Opening one only parses data."""

import hashlib
import json
from collections.abc import Hashable
from typing import IO, Any

import numpy as np
import pandas as pd

from ..arrays import Array
from ..correlation.matrix import is_positional, square
from ..correlation.options import DIMENSIONS, aligned, check_settings
from ..errors import InputError
from ..solver.pars import as_pars, named
from ..words import listing, quote
from .access import MAX_ORDER, file_name, opened, peek, reading, replacing, require_order

FORMAT, VERSION = "sdls-setup", 1
SETTINGS = ("min_eigenvalue", "decimals", "covariance")


def _plain(values: Array) -> Any:
    """Nested lists with null for NaN and for infinite bounds, which JSON lacks."""
    return np.where(np.isfinite(values), values.astype(object), np.array(None)).tolist()


def write_setup(matrix: pd.DataFrame, options: dict[str, Any], target: Any) -> None:
    """`options` are keyword arguments of `calibrate`."""
    values, labels = square(matrix)
    given = {name: value for name, value in options.items() if value is not None}
    stored = {name: _plain(aligned(given[name], labels, name)) for name in DIMENSIONS if name in given}
    stored |= {name: given[name] for name in SETTINGS if name in given} | {"pars": named(given.get("pars"))}
    names = None if is_positional(labels) else list(map(str, labels))
    document = {"format": FORMAT, "version": VERSION, "labels": names, "matrix": _plain(values), "options": stored}
    with replacing(target) as file:
        file.write(json.dumps(document, allow_nan=False, default=np.generic.item).encode() + b"\n")


def is_setup(file: IO[bytes]) -> bool:
    head = peek(file, 200).replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")
    return head.startswith(b"{") and head[1:].lstrip().startswith(b'"')


def read_setup(source: Any, most: int = MAX_ORDER) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The matrix, and the keyword arguments for `calibrate`."""
    with opened(source) as file, reading("set-up file"):
        content = file.read()
        document = json.loads(content)
        if document.get("format") != FORMAT:
            raise InputError("This JSON file is not an SDLS set-up. Save one from the Calibrate page.")
        if document["version"] != VERSION:
            raise InputError(
                f"The set-up has version {document['version']!r}; this SDLS reads {VERSION}. Upgrade SDLS."
            )
        require_order(len(document["matrix"]), most)
        names: list[Hashable] | None = document["labels"] and list(map(str, document["labels"]))
        matrix = pd.DataFrame(np.array(document["matrix"], dtype=float), index=names, columns=names)
        labels, options = square(matrix)[1], dict(document["options"])
        if unknown := [quote(name) for name in options if name not in (*DIMENSIONS, *SETTINGS, "pars")]:
            raise InputError(f"The set-up has the unknown option {listing(unknown)}. Remove it, or upgrade SDLS.")
        for name in DIMENSIONS.keys() & {name for name, value in options.items() if value is not None}:
            options[name] = aligned(np.array(options[name], dtype=float), labels, name)
        as_pars(options.get("pars"))
        settings = zip(SETTINGS, check_settings(*map(options.get, SETTINGS)))
        options |= {name: value for name, value in settings if name in options}
    matrix.attrs = {"notes": [], "name": file_name(source), "sha256": hashlib.sha256(content).hexdigest()}
    return matrix, options
