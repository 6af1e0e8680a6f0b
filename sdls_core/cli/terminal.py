"""What the command shows while it works, and how it ends."""

import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from ..messages import Message
from .parser import as_flag

if TYPE_CHECKING:
    from ..solver import Callback, Iteration

DONE, FAILED, BAD_INPUT = 0, 1, 2
INTERRUPTED, PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def worded(message: Message | str) -> str:
    return message if isinstance(message, str) else message.worded(as_flag)


def say(*messages: Message | str) -> None:
    for message in messages:
        print(worded(message), file=sys.stderr)


def write_out(text: str) -> None:
    """To stdout, where a label that its encoding lacks becomes an escape instead of an error."""
    print(text.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))


@contextmanager
def solver_progress() -> Iterator["Callback"]:
    """One line that rewrites itself, on a terminal only."""
    from tqdm import tqdm

    columns, lines = shutil.get_terminal_size()  # tqdm shows nothing on a terminal that reports no size
    with tqdm(
        desc="starting", bar_format="{desc} [{elapsed}]", disable=None, leave=False, ncols=columns, nrows=lines
    ) as line:

        def show(it: "Iteration") -> None:
            line.set_description_str(f"iteration {it.k}: residual {it.residual:.1e}")

        yield show
