"""Run a subcommand, and turn whatever goes wrong into a sentence and an exit status."""

import os
import sys
from importlib import import_module
from pathlib import Path

from .parser import parser
from .terminal import INTERRUPTED, PIPE_CLOSED, error_text, say, status_of


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        if argv[:1] == ["app"]:
            return _launch_app(argv[1:])
        arguments = parser().parse_args(argv)
        command = import_module(f".{arguments.command}", __package__)  # only now, so that --help is instant
        status = getattr(command, f"run_{arguments.command}")(arguments)
        sys.stdout.flush()
        return status
    except KeyboardInterrupt:
        say("sdls: Interrupted. No file was left half written.")
        return INTERRUPTED
    except BrokenPipeError:  # as after `| head`; Python would complain again when it flushes stdout at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        say(f"sdls: {error_text(error)}")
        return status_of(error)


def _launch_app(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    # The private defaults are in .streamlit/config.toml beside the script, where flags can override them.
    package = Path(__file__).resolve().parents[1]
    installed, in_checkout = package / "_app" / "app.py", package.parent / "app.py"
    return streamlit(["run", str(installed if installed.exists() else in_checkout), *flags], prog_name="sdls app")
