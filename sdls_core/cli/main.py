"""Run a subcommand, and turn whatever goes wrong into a sentence and an exit status."""

import errno
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..words import quote
from .parser import parser
from .terminal import PIPE_CLOSED, SIGNALLED, error_text, say, status_of


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        return _launch_app(argv[1:]) if argv[:1] == ["app"] else _run(argv)
    except KeyboardInterrupt as interrupt:
        number = interrupt.number if isinstance(interrupt, _Terminated) else signal.SIGINT
        return _end(SIGNALLED + number, "Interrupted. No file was left half written.")
    except OSError as error:
        if _is_closed_pipe(error):  # as after `| head`
            return _end(PIPE_CLOSED)
        failure = _system_failure(error)
        return _end(status_of(failure), error_text(failure))
    except Exception as error:
        return _end(status_of(error), error_text(error))


def _run(argv: list[str]) -> int:
    arguments = parser().parse_args(argv)
    from ..files.drafts import on_termination  # only now, so that --help is instant

    command = import_module(f".{arguments.command}", __package__)
    with on_termination(_interrupt):
        status = getattr(command, f"run_{arguments.command}")(arguments)
        sys.stdout.flush()
    return status


class _Terminated(KeyboardInterrupt):
    """A run that `kill` or a job scheduler ends must tidy up as after Ctrl-C."""

    def __init__(self, number: int) -> None:
        self.number = number


def _interrupt(number: int, frame: Any) -> None:
    raise _Terminated(number)


def _is_closed_pipe(error: OSError) -> bool:
    is_windows_way = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
    return isinstance(error, BrokenPipeError) or is_windows_way


def _system_failure(error: OSError) -> Exception:
    """Files that we open put their own failures into words, so this is nearly always stdout's."""
    from ..files.access import NO_ROOM, write_failure

    if error.filename is None and error.errno in {*NO_ROOM, errno.EBADF}:
        return write_failure("the output", error, "Send it to another file.")
    where = "a file" if error.filename is None else quote(str(error.filename))
    return InputError(f"Cannot read or write {where}: {error.strerror or error}.", cure="Check the disk.")


def _end(status: int, sentence: str = "") -> int:
    """The status must get out even if nothing can be written."""
    with suppress(OSError):
        if sentence:
            say(f"sdls: {sentence}")
    for stream in (sys.stdout, sys.stderr):
        try:
            stream.flush()
        except OSError:  # Python would try again as it exits, complain, and change the status
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    return status


def _launch_app(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    # The private defaults are in .streamlit/config.toml beside the script, where flags can override them.
    package = Path(__file__).resolve().parents[1]
    installed, in_checkout = package / "_app" / "app.py", package.parent / "app.py"
    return streamlit(["run", str(installed if installed.exists() else in_checkout), *flags], prog_name="sdls app")
