"""What the command shows while it works, and how it ends."""

import shutil
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from ..errors import InfeasibleError, InputError, SdlsError
from ..messages import Message
from ..parallel import ClusterError
from ..words import listing, shorten
from .parser import as_flag

if TYPE_CHECKING:
    import pandas as pd

    from ..solver import Callback, Iteration

DONE, FAILED, BAD_INPUT = 0, 1, 2
LONGEST_NAME = 200  # characters
SIGNALLED, PIPE_CLOSED = 128, 141  # a shell reports a signal as 128 plus its number, and SIGPIPE is 13


def worded(message: Message | str) -> str:
    return message if isinstance(message, str) else message.worded(as_flag)


def error_text(error: Exception) -> str:
    if isinstance(error, SdlsError):
        return worded(error.message)
    if isinstance(error, MemoryError | BrokenExecutor):
        return (
            "There is not enough memory for this problem, or its process was ended. Close other programs, or split it."
        )
    return f"Something unexpected went wrong ({type(error).__name__}: {error}). Please report it."


def status_of(error: Exception) -> int:
    """FAILED is a verdict on the matrix, so a fault of the input, the disk or the cluster must not get it."""
    is_circumstance = isinstance(error, InputError | ClusterError) and not isinstance(error, InfeasibleError)
    return BAD_INPUT if is_circumstance else FAILED


def say(*messages: Message | str, about: str = "") -> None:
    from tqdm import tqdm

    lead = f"{shorten(about, LONGEST_NAME)}: " if about else ""
    for message in messages:
        tqdm.write(lead + worded(message), file=sys.stderr)  # above the progress bar, if there is one


def show_table(table: "pd.DataFrame") -> None:
    """Its first column holds names. After it comes a count of each status."""
    write_columns(table)
    say(f"{listing(f'{number:,} {status}' for status, number in table.status.value_counts().items())}.")


def write_columns(table: "pd.DataFrame") -> None:
    def text(cell: Any) -> str:
        return f"{cell:.6g}" if isinstance(cell, float) else shorten(cell, LONGEST_NAME)

    cells = table.astype(object).where(table.notna(), "").map(text)
    lines = [[name.replace("_", " ") for name in table.columns], *cells.to_numpy().tolist()]
    widths = [max(map(len, column)) for column in zip(*lines)]
    write_out("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines))


def write_out(text: str) -> None:
    """To stdout, where a label that its encoding lacks becomes an escape instead of an error."""
    print(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))


@contextmanager
def progress_line() -> Iterator[Callable[[str], Any]]:
    """One line that rewrites itself, on a terminal only."""
    from tqdm import tqdm

    columns, lines = shutil.get_terminal_size()  # tqdm shows nothing on a terminal that reports no size
    with tqdm(
        desc="starting", bar_format="{desc} [{elapsed}]", disable=None, leave=False, ncols=columns, nrows=lines
    ) as line:
        yield line.set_description_str


@contextmanager
def solver_progress() -> Iterator["Callback"]:
    with progress_line() as write:

        def show(it: "Iteration") -> None:
            write(f"iteration {it.k}: residual {it.residual:.1e}")

        yield show
