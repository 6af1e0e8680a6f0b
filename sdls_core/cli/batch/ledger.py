"""What a batch has finished, kept in its output folder so that a later run can skip it."""

import hashlib
import json
import os
from argparse import Namespace
from contextlib import suppress
from pathlib import Path
from typing import Any

from ...files.access import write_failure
from ...version import __version__
from ...words import quote
from ..paths import side_inputs
from .units import Unit

NAME = ".sdls-done.jsonl"
WITHOUT_BEARING = ("input", "output", "summary", "scheduler", "skip_done")  # on what is written for one unit


def _digest(path: Any) -> str:
    if not (os.path.isfile(path) and os.access(path, os.R_OK)):
        return ""
    with open(path, "rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class Ledger:
    """A unit is done if its input, the flags and their files are as they were, and so are the files that it wrote."""

    def __init__(self, arguments: Namespace) -> None:
        self.path = Path(arguments.output, NAME)
        flags = {name: value for name, value in vars(arguments).items() if name not in WITHOUT_BEARING}
        files = [_digest(path) for path in side_inputs(arguments)]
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

    def add(self, name: str, fingerprint: str | None, rows: dict[str, Any], files: dict[str, bytes]) -> None:
        digests = {self._as_listed(path): hashlib.sha256(content).hexdigest() for path, content in files.items()}
        entry = {"name": name, "fingerprint": fingerprint, "files": digests, "rows": rows}
        try:
            with open(self.path, "a", encoding="ascii") as file:
                file.write("\n" + json.dumps(entry))
        except OSError as error:
            raise write_failure(quote(str(self.path)), error, "Give -o another folder.") from None

    def _as_listed(self, path: str) -> str:
        """From the output folder, so that the folders can move together. No such path leads to another drive."""
        try:
            return Path(os.path.relpath(path, self.path.parent)).as_posix()
        except ValueError:
            return os.path.abspath(path)
