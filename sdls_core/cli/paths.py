"""The paths on the command line, checked before anything is written."""

import glob
import os
from argparse import Namespace

from ..errors import InputError
from ..words import quote
from .request import LISTS, given

SIDE_OUTPUTS = ("cholesky", "loadings", "summary")


def expanded(patterns: list[str]) -> list[str]:
    """Windows' shells leave *.csv as it is."""
    return [path for each in patterns for path in ([] if os.path.exists(each) else sorted(glob.glob(each))) or [each]]


def files_read(arguments: Namespace) -> set[str]:
    paths = [*arguments.input, *given(arguments, "setup", "shrink_to", *LISTS).values()]
    return {os.path.realpath(path) for path in paths if os.path.isfile(path)}


def require_apart(arguments: Namespace) -> None:
    """Only -o may name the input. Any other overlap would lose a file, to someone who meant to add a sheet to it."""
    inputs, taken = set(map(os.path.realpath, arguments.input)), files_read(arguments)
    for name, path in given(arguments, "output", "report", *SIDE_OUTPUTS).items():
        place = os.path.realpath(path)
        if path == "-" or not os.path.splitext(path)[1] or os.path.isdir(path):
            continue
        if place in taken and not (name == "output" and place in inputs):
            raise InputError(f"--{name} would write over {quote(path)}, which is in use.", cure="Give another name.")
        taken.add(place)
    if arguments.summary:
        folder = os.path.dirname(os.path.abspath(arguments.summary))
        if not os.path.isdir(folder) and folder != os.path.abspath(getattr(arguments, "output", None) or "."):
            raise InputError(f"There is no folder {quote(folder)} for the summary.", cure="Make it first.")
