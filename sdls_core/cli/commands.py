"""What each subcommand does. Each returns its exit status."""

import json
import math
import sys
from argparse import Namespace
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from ..arrays import norm
from ..correlation import DEFAULT_PARS, DIMENSIONS, calibrate, describe_diagonal, diagnose, suspicion
from ..errors import InputError, located
from ..files import (
    COST_NOTE,
    MAX_ORDER,
    Reader,
    ReadOptions,
    is_setup,
    load_problem,
    opened,
    read_rule,
    read_setup,
    replacing,
    require_writable_format,
    solution_format,
    write_matrix,
    write_solution,
)
from ..messages import Message, Option, Phrase
from ..solver import Status, as_pars, solve
from .terminal import DONE, FAILED, say, solver_progress, worded, write_out

PARS = ("eps", "reg", "maxit", "method")
NAMED_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _source(arguments: Namespace) -> Any:
    return sys.stdin.buffer if arguments.input == "-" else arguments.input


def _read_options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(
        **_given(arguments, "sheet", "layout", "triangle", "encoding", "table", "estimator", "returns", "drop_empty"),
        diagonal=None if arguments.diagonal is None else arguments.diagonal == "yes",
        delimiter=NAMED_DELIMITERS.get(arguments.delimiter, arguments.delimiter),
        decimal=arguments.decimal_mark,
    )


def _read(arguments: Namespace) -> tuple[pd.DataFrame, dict[str, Any], list[Message]]:
    """The matrix, the options of a saved set-up, and the notes on how it was read."""
    with opened(_source(arguments)) as file:
        if is_setup(file):
            (frame, options), notes = read_setup(file), []
        else:
            reader = Reader(_read_options(arguments))
            frame, options, notes = reader.read(file), {}, reader.notes
    if arguments.covariance or arguments.correlation:
        options["covariance"] = arguments.covariance
    return frame, options, notes


def _warnings(frame: pd.DataFrame, options: dict[str, Any]) -> list[Message]:
    doubt = None if options.get("covariance") else suspicion(frame.to_numpy(), frame.columns)
    return [doubt.message] if doubt else []


def _rule(name: str, argument: str, labels: pd.Index) -> Any:
    if 0 in DIMENSIONS[name]:  # it may be one number
        with suppress(ValueError):
            return float(argument)
    context: Phrase = ("In the file for ", Option(name), ": ")
    notes: list[Message] = []
    with located(context):
        rule = read_rule(argument, labels, MAX_ORDER, notes)
    say(*(note.after(context) for note in notes))
    return rule


def run_calibrate(arguments: Namespace) -> int:
    frame, options, notes = _read(arguments)
    warnings = _warnings(frame, options)
    say(*warnings, *notes)
    target = sys.stdout.buffer if arguments.output in (None, "-") else arguments.output
    require_writable_format(target, frame)  # fail before a long solve, not after
    if "covariance" not in options and (odd := describe_diagonal(frame.to_numpy(), frame.columns)):
        raise InputError(odd, cure="Add --covariance to keep these as variances, or --correlation to set them to 1.")
    options |= {name: _rule(name, path, frame.columns) for name, path in _given(arguments, *DIMENSIONS).items()}
    options |= _given(arguments, "decimals", "min_eigenvalue")
    options["pars"] = (options.get("pars") or {}) | _given(arguments, *PARS) | {"fid": 0}
    with solver_progress() as callback:
        result = calibrate(frame, **options, callback=callback)
    if arguments.report:
        from ..report import report  # Plotly is slow to import

        with replacing(arguments.report) as file:
            file.write(report(frame, result, options).encode())
    write_matrix(result.matrix, target, original=frame)
    say(
        *(note for note in result.messages if note not in warnings),
        result.summary,
        f"Distance from the input: {result.distance:.10g}",
    )
    return DONE


def run_check(arguments: Namespace) -> int:
    frame, options, notes = _read(arguments)
    warnings = _warnings(frame, options)  # before the diagonal, which may be the evidence, is set aside
    if arguments.correlation:
        frame = frame.mask(np.eye(len(frame), dtype=bool), 1.0)
    found = diagnose(frame, covariance=bool(options.get("covariance")))
    say(*(warning for warning in warnings if warning not in found.messages), *notes)
    findings = list(map(worded, found.messages))
    if arguments.json:
        facts = {
            "valid": found.valid,
            "summary": found.summary,
            "problems": findings[: len(found.problems)],
            "notes": findings[len(found.problems) :],
            "culprits": found.culprits,
            "min_eigenvalue": None if math.isnan(found.min_eigenvalue) else found.min_eigenvalue,
            "variables": len(frame),
        }
        write_out(json.dumps(facts, indent=2))
    else:
        write_out("\n- ".join([found.summary, *findings]))
    return DONE if found.valid else FAILED


def run_solve(arguments: Namespace) -> int:
    pars = as_pars(_given(arguments, *PARS), **DEFAULT_PARS)
    if arguments.output:
        solution_format(arguments.output)  # fail before a long solve, not after
    notes: list[Message] = []
    problem = load_problem(_source(arguments), MAX_ORDER**2, notes)
    say(*notes, f"K has {problem.K}, and there are {len(problem.b):,} constraints.", COST_NOTE)
    with solver_progress() as callback:
        x, y, info = solve(problem, pars, callback)
    say(" ".join([f"Status: {info.status}.", *map(worded, info.messages)]))
    if info.status not in (Status.SOLVED, Status.REGULARIZED):
        say("Nothing was written.")
        return FAILED
    if arguments.output:
        write_solution(x, y, info, arguments.output)
    else:
        write_out("\n".join(map(repr, x.tolist())))
    say(f"Distance from c: {norm(x - problem.c):.10g}")
    return DONE


COMMANDS = {"calibrate": run_calibrate, "check": run_check, "solve": run_solve}
