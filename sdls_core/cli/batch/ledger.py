"""What a batch has finished, kept in its output folder so that a later run can skip it."""

import hashlib
import json
import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from ... import __version__
from ...correlation import DIMENSIONS
from ..request import LISTS, given
from .units import Unit

NAME = ".sdls-done.jsonl"
WITHOUT_BEARING = ("input", "output", "summary", "scheduler", "skip_done")  # on what is written for one unit


def _digest(path: Any) -> str:
    if isinstance(path, bool) or not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return ""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Ledger:
    """A unit is done if its input, the flags and their files are as they were, and so are the files that it wrote."""

    def __init__(self, arguments: Namespace) -> None:
        self.path = Path(arguments.output, NAME)
        flags = {name: value for name, value in vars(arguments).items() if name not in WITHOUT_BEARING}
        files = [_digest(path) for path in given(arguments, "setup", "shrink_to", *LISTS, *DIMENSIONS).values()]
        self.settings = json.dumps([__version__, flags, files], sort_keys=True)
        self.entries: dict[str, Any] = {}
        self._last_input = "", ""  # the cases of one file come one after another
        if arguments.skip_done and self.path.is_file():
            for line in self.path.read_bytes().splitlines():
                with suppress(ValueError, TypeError, KeyError):  # a line that was cut short
                    entry = json.loads(line)
                    self.entries[entry["name"]] = entry

    def fingerprint(self, unit: Unit) -> str | None:
        if unit.path != self._last_input[0]:
            self._last_input = unit.path, _digest(unit.path)
        content = self._last_input[1]
        return hashlib.sha256((self.settings + content).encode()).hexdigest() if content else None

    def rows_if_done(self, name: str, fingerprint: str | None) -> dict[str, Any] | None:
        entry = self.entries.pop(name, {})
        if fingerprint is None or entry.get("fingerprint") != fingerprint:
            return None
        is_intact = all(_digest(self.path.parent / path) == digest for path, digest in entry["files"].items())
        return entry["rows"] if is_intact else None

    def add(self, name: str, fingerprint: str | None, rows: dict[str, Any], files: dict[Path, bytes]) -> None:
        digests = {
            os.path.relpath(path, self.path.parent): hashlib.sha256(content).hexdigest()
            for path, content in files.items()
        }
        entry = {"name": name, "fingerprint": fingerprint, "files": digests, "rows": rows}
        with open(self.path, "a", encoding="ascii") as file:
            file.write("\n" + json.dumps(entry))
