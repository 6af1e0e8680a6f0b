"""`sdls lessons`."""

from argparse import Namespace
from pathlib import Path

from ..lessons import write_course
from .terminal import DONE, say


def run_lessons(arguments: Namespace) -> int:
    index = write_course(Path(arguments.output))
    say(f"Wrote the lessons. Open {index} in a browser, or put its folder on any web host.")
    return DONE
