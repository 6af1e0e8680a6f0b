"""`sdls calibrate` on several files, tables or scenarios.

Workers only compute: they are sent a file's bytes, and return those of its outputs. This process writes them, each
whole or not at all, so a worker that dies leaves nothing behind and a cluster needs no shared disk.
"""

import io
import os
import re
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from ..correlation import Calibration, Outcome, as_summary, calibrate, summary_row
from ..errors import InputError
from ..files import (
    OwnWorkbook,
    replacing,
    require_table_format,
    require_writable_format,
    write_cholesky,
    write_matrix,
    write_results,
    write_table,
)
from ..messages import Message
from ..words import count, quote
from .batch import Unit, case_name, finished_units
from .ledger import Ledger
from .paths import files_read
from .request import Case, Request
from .terminal import DONE, error_text, say, show_table, status_of, worded

WORKBOOKS = (".xlsx", ".xlsm")
LONGEST_PART = 80  # characters of a table's or scenario's name in a file's
_NOT_IN_FILE_NAME = re.compile(r'[\\/:*?"<>|\x00-\x1f]')


def is_folder(output: str | None) -> bool:
    return output is not None and (os.path.isdir(output) or output.endswith(("/", os.sep)))


def _require_folder(flag: str, text: str, wanted: str) -> None:
    if not is_folder(text) and (Path(text).suffix or os.path.exists(text) or text == "-"):
        raise InputError(
            f"There are several matrices, so {flag} cannot be the file {quote(text)}.",
            cure=f"Give {wanted}. End a folder's name with a slash.",
        )


@dataclass(frozen=True)
class Targets:
    folder: Path | None  # for a file a matrix
    workbook: Path | None  # or for all in one
    reports: Path | None
    factors: Path | None
    keep_workbook: bool
    replace_formulas: bool

    @classmethod
    def of(cls, arguments: Namespace, units: list[Unit]) -> "Targets":
        output, reports, factors = (
            None if text is None else Path(text) for text in (arguments.output, arguments.report, arguments.cholesky)
        )
        workbook = output if output and output.suffix.lower() in WORKBOOKS and not is_folder(arguments.output) else None
        folder = None if workbook else output
        if folder:
            _require_folder("-o", arguments.output, "a folder or an .xlsx workbook")
        for flag, text in (("--report", arguments.report), ("--cholesky", arguments.cholesky)):
            if text:
                _require_folder(flag, text, "a folder")
        if arguments.skip_done and not folder:
            raise InputError("--skip-done needs a folder to look in.", cure="Name one with -o.")
        if arguments.keep_workbook and (not output or (workbook and len(units) > 1)):
            cure = "Give -o a folder, or choose one --scenario."
            raise InputError("--keep-workbook needs a file to write for each copy.", cure=cure)
        return cls(folder, workbook, reports, factors, arguments.keep_workbook, arguments.replace_formulas)

    @property
    def gathers(self) -> bool:
        """Whether all results go into one new workbook."""
        return self.workbook is not None and not self.keep_workbook


@dataclass
class Done:
    """What comes of one unit. Each dict but `files` goes by the name of a case."""

    rows: dict[str, dict[str, Any]] = field(default_factory=dict)
    notes: dict[str, list[Message | str]] = field(default_factory=dict)
    results: dict[str, Outcome] = field(default_factory=dict)  # if they are gathered
    files: dict[Path, bytes] = field(default_factory=dict)
    planned: list[Path] = field(default_factory=list)  # for the repaired matrices, whether or not they came
    status: int = DONE

    def fail(self, name: str, error: Exception) -> None:
        self.rows[name] = summary_row(error) | {"message": error_text(error)}
        self.notes.setdefault(name, []).append(error_text(error))
        self.results[name], self.status = error, max(self.status, status_of(error))

    def make(self, path: Path, write: Callable[[io.BytesIO], Any]) -> None:
        file = io.BytesIO()
        file.name = path.name
        write(file)
        if path in self.files:
            raise _taken(path)
        self.files[path] = file.getvalue()


def _taken(path: Path) -> InputError:
    return InputError(f"Two results would both be written to {quote(str(path))}.", cure="Rename one of them.")


def _file_for(unit: Unit, case: Case) -> Path:
    """The input's own name, with that of the table and scenario, and in its own format if that can be written."""
    path = Path(unit.file)
    try:
        require_writable_format(path, case.frame)
    except InputError:
        path = path.with_name(path.name + ".csv")
    parts = (_NOT_IN_FILE_NAME.sub("_", part)[:LONGEST_PART] for part in (case.table, case.scenario) if part)
    return path.with_name(" - ".join([path.stem, *parts]) + path.suffix)


def _work(request: Request, targets: Targets, unit: Unit) -> Done:
    done, repaired = Done(), dict[str, dict[str, Calibration]]()
    for case in unit.cases(request):
        name = case_name(unit.file, case)
        try:
            repaired.setdefault(case.scenario, {})[case.table] = _repair(unit, case, targets, done)
        except Exception as error:
            done.fail(name, error)
    for scenario, results in repaired.items() if targets.keep_workbook else ():
        try:
            if targets.workbook and len(repaired) > 1:
                raise InputError(
                    "Each scenario needs a copy of its own.", cure="Give -o a folder, or choose one --scenario."
                )
            _copy_workbook(request, targets, unit, scenario, results, done)
        except InputError as error:
            for table in results:
                done.fail(case_name(unit.file, Case(table, scenario)), error)
    return done


def _repair(unit: Unit, case: Case, targets: Targets, done: Done) -> Calibration:
    if case.error:
        raise case.error
    name, path = case_name(unit.file, case), _file_for(unit, case)
    done.notes[name] = [*case.warnings, *case.notes]
    if targets.folder and not targets.keep_workbook:
        done.planned.append(targets.folder / path)
    case.require_known_diagonal()
    result = calibrate(case.frame, **case.options)
    if targets.folder and not targets.keep_workbook:
        done.make(targets.folder / path, partial(write_matrix, result.matrix, original=case.frame))
    if targets.reports:
        done.make(targets.reports / f"{path}.html", partial(case.write_report, result))
    if targets.factors:
        done.make(targets.factors / path.with_stem(f"{path.stem} - Cholesky"), partial(write_cholesky, result))
    if targets.gathers:
        done.results[name] = result
    remarks = [*dict.fromkeys([*done.notes[name], *result.messages]), *(result.risk.notes if result.risk else ())]
    done.notes[name] = remarks
    done.rows[name] = summary_row(result) | {"message": " ".join([result.summary, *map(worded, remarks)])}
    return result


def _copy_workbook(
    request: Request, targets: Targets, unit: Unit, scenario: str, results: dict[str, Calibration], done: Done
) -> None:
    if not results:
        return
    own, source = OwnWorkbook(unit.content, request.reading), Path(unit.file)
    stem = " - ".join(filter(None, [source.stem, _NOT_IN_FILE_NAME.sub("_", scenario)[:LONGEST_PART]]))
    path = targets.workbook or Path(targets.folder or "", source.with_name(stem + own.suffix))
    own.require_suitable(path)
    copy = own.with_matrices(results.get("", results), targets.replace_formulas)
    done.make(path, lambda file: file.write(copy.content))
    done.notes.setdefault(unit.file, []).extend(copy.notes)


class Writer:
    """Writes no file twice, and none over an input that was not named as the output."""

    def __init__(self, arguments: Namespace, targets: Targets) -> None:
        self.inputs = files_read(arguments)
        if targets.workbook and targets.keep_workbook:
            self.inputs.discard(os.path.realpath(targets.workbook))
        self.written = {os.path.abspath(arguments.summary).casefold()} if arguments.summary else set()

    def require_free(self, path: Path) -> None:
        if os.path.realpath(path) in self.inputs:
            raise InputError(f"That would write over the input {quote(str(path))}.", cure="Give -o another place.")

    def write(self, files: dict[Path, bytes]) -> None:
        for path in files:
            self.require_free(path)
            if os.path.abspath(path).casefold() in self.written:  # many disks ignore case
                raise _taken(path)
            self.written.add(os.path.abspath(path).casefold())
        for path, content in files.items():
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                text = f"Cannot make the folder {quote(str(path.parent))}: {error.strerror}."
                raise InputError(text, cure="Choose another.") from None
            with replacing(path) as file:
                file.write(content)


def calibrate_units(arguments: Namespace, request: Request, units: list[Unit]) -> int:
    targets = Targets.of(arguments, units)
    writer = Writer(arguments, targets)
    if arguments.summary:
        require_table_format(arguments.summary)
    if targets.workbook:
        writer.require_free(targets.workbook)
    if targets.folder and len(units) > 1 and units[0].case is None:
        writer.require_free(targets.folder / units[0].file)

    ledger = Ledger(arguments) if targets.folder else None
    fingerprints = [ledger.fingerprint(unit) if ledger else None for unit in units]
    rows = [ledger.rows_if_done(unit.name, each) if ledger else None for unit, each in zip(units, fingerprints)]
    left = [at for at, known in enumerate(rows) if known is None]
    if skipped := len(units) - len(left):
        say(f"Skipping {skipped:,} of {len(units):,}, done in an earlier run.")

    status, results = DONE, dict[str, Outcome]()
    work = partial(_work, request, targets)
    for turn, outcome in finished_units(work, [units[at] for at in left], arguments.scheduler):
        at = left[turn]
        done = _saved(outcome, units[at], writer)
        for name, notes in done.notes.items():
            say(*notes, about=name)
        if ledger and done.status == DONE:
            ledger.add(units[at].name, fingerprints[at], done.rows, done.files)
        rows[at], status = done.rows, max(status, done.status)
        results |= done.results if targets.gathers else {}

    by_name = {name: row for some in rows for name, row in (some or {}).items()}
    _finish(arguments, targets, by_name, results, prefix=f"{units[0].file}: " if len(arguments.input) == 1 else "")
    return status


def _saved(outcome: Done | Exception, unit: Unit, writer: Writer) -> Done:
    done = Done() if isinstance(outcome, Exception) else outcome
    try:
        writer.write(done.files)
    except InputError as error:
        outcome = error
    if isinstance(outcome, Exception):
        for name in list(done.rows) or [unit.name]:
            done.fail(name, outcome)
    for path in done.planned:
        if path not in done.files and path.exists():
            done.notes.setdefault(unit.file, []).append(f"{quote(str(path))} is from an earlier run, and out of date.")
    return done


def _finish(
    arguments: Namespace, targets: Targets, rows: dict[str, Any], results: dict[str, Outcome], prefix: str
) -> None:
    """With one input, the names go without that `prefix`."""
    if targets.gathers:
        write_results({name.removeprefix(prefix): results[name] for name in rows}, targets.workbook)
    table = as_summary({name.removeprefix(prefix): row for name, row in rows.items()}).rename_axis("name").reset_index()
    if arguments.summary:
        write_table(table, arguments.summary)
    show_table(table.drop(columns="message"))
    if not arguments.output:
        say(f"To write the {count(len(table), 'matrix', 'matrices')}, give -o a folder or an .xlsx workbook.")
