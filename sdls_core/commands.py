"""What each subcommand of `sdls` does. Each returns its exit status."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
import pandas as pd

from .correlation import calibrate as calibration
from .correlation.diagnose import diagnose
from .correlation.matrix import describe_diagonal
from .correlation.options import DIMENSIONS
from .errors import InputError
from .files.access import MAX_ORDER, opened, replacing
from .files.other_tables import read_rule
from .files.problems import COST_NOTE, read_problem, solution_format, write_solution
from .files.read import read_matrix
from .files.setups import is_setup, read_setup
from .files.write import matrix_format, write_matrix
from .solver import solve as solver
from .solver.info import Callback, Iteration, Status
from .solver.pars import as_pars
from .words import as_flags


def _say(*messages: str) -> None:
    for message in messages:
        print(as_flags(message), file=sys.stderr)


@contextmanager
def _progress() -> Iterator[Callback | None]:
    """One line that rewrites itself, on a terminal only."""

    def show(it: Iteration) -> None:
        print(f"\r\x1b[Kiteration {it.k}: residual {it.residual:.1e}", end="", file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield None
        return
    try:
        print("starting", end="", file=sys.stderr, flush=True)
        yield show
    finally:
        print("\r\x1b[K", end="", file=sys.stderr, flush=True)


def _given(arguments: Namespace, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(arguments, name)) is not None}


def _source(arguments: Namespace) -> Any:
    return sys.stdin.buffer if arguments.input == "-" else arguments.input


def _read(arguments: Namespace) -> tuple[pd.DataFrame, dict[str, Any]]:
    """The matrix, and the options of a saved set-up."""
    with opened(_source(arguments)) as file:
        if is_setup(file):
            frame, options = read_setup(file)
        else:
            options = {}
            frame = read_matrix(
                file,
                **_given(arguments, "sheet", "layout", "triangle", "encoding"),
                diagonal={"yes": True, "no": False}.get(arguments.diagonal),
                delimiter={"tab": "\t", "\\t": "\t", "space": " "}.get(arguments.delimiter, arguments.delimiter),
                decimal=arguments.decimal_mark,
            )
    _say(*frame.attrs["notes"])
    if arguments.covariance or arguments.correlation:
        options["covariance"] = arguments.covariance
    return frame, options


def _rule(name: str, argument: str, labels: pd.Index) -> Any:
    if name in ("lower", "upper"):
        with suppress(ValueError):
            return float(argument)
    try:
        return read_rule(argument, labels, MAX_ORDER)
    except InputError as error:
        raise InputError(f"In the file for --{name}: {error}") from None


def calibrate(arguments: Namespace) -> int:
    frame, options = _read(arguments)
    target = sys.stdout.buffer if arguments.output in (None, "-") else arguments.output
    matrix_format(target, frame.attrs.get("dialect", {}).get("suffix", ""))  # fail before a long solve, not after
    if "covariance" not in options and (odd := describe_diagonal(frame.to_numpy(), frame.columns)):
        raise InputError(f"{odd} Add --covariance to keep these as variances, or --correlation to set them to 1.")
    options |= {name: _rule(name, path, frame.columns) for name, path in _given(arguments, *DIMENSIONS).items()}
    options |= _given(arguments, "decimals", "min_eigenvalue")
    options["pars"] = (options.get("pars") or {}) | _given(arguments, "eps", "reg", "maxit", "method") | {"fid": 0}
    with _progress() as callback:
        result = calibration.calibrate(frame, **options, callback=callback)
    if arguments.report:
        from .plots.report import report

        with replacing(arguments.report) as file:
            file.write(report(frame, result, options).encode())
    write_matrix(result.matrix, target, original=frame)
    _say(*result.notes, result.summary, f"Distance from the input: {result.distance:.10g}")
    return 0


def check(arguments: Namespace) -> int:
    frame, options = _read(arguments)
    if arguments.correlation:
        frame = frame.mask(np.eye(len(frame), dtype=bool), 1.0)
    found = diagnose(frame, covariance=bool(options.get("covariance")))
    if arguments.json:
        smallest = None if math.isnan(found.min_eigenvalue) else found.min_eigenvalue
        facts = {name: getattr(found, name) for name in ("valid", "summary", "problems", "culprits")}
        print(json.dumps(facts | {"min_eigenvalue": smallest, "variables": len(frame)}, indent=2))
    else:
        text = str(found).replace("check it as one", "add --covariance")
        print(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    return int(not found.valid)


def solve(arguments: Namespace) -> int:
    pars = as_pars(_given(arguments, "eps", "reg", "maxit", "method"), **calibration.DEFAULT_PARS)
    if arguments.output:
        solution_format(arguments.output)
    problem = read_problem(_source(arguments))
    _say(f"K has {problem.K}, and there are {len(problem.b):,} constraints.", COST_NOTE)
    with _progress() as callback:
        x, y, info = solver.solve(problem, pars, callback)
    _say(f"Status: {info.status}. {info.message}")
    if info.status not in (Status.SOLVED, Status.REGULARIZED):
        _say("Nothing was written.")
        return 1
    if arguments.output:
        write_solution(x, y, info, arguments.output)
    else:
        print("\n".join(map(repr, x.tolist())))
    _say(f"Distance from c: {np.linalg.norm(x - problem.c):.10g}")
    return 0
