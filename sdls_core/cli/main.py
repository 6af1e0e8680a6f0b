"""Run a subcommand, and turn whatever goes wrong into a sentence and an exit status."""

import os
import sys
from pathlib import Path

from ..errors import ConvergenceError, InfeasibleError, InputError
from .parser import parser
from .terminal import BAD_INPUT, FAILED, INTERRUPTED, PIPE_CLOSED, say, worded


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        if argv[:1] == ["app"]:
            return _launch_app(argv[1:])
        arguments = parser().parse_args(argv)
        from .commands import COMMANDS  # only now, so that --help is instant

        status = COMMANDS[arguments.command](arguments)
        sys.stdout.flush()
        return status
    except (InfeasibleError, ConvergenceError) as error:
        return _fail(worded(error.message), FAILED)
    except InputError as error:
        return _fail(worded(error.message), BAD_INPUT)
    except MemoryError:
        return _fail("There is not enough memory for this problem. Close other programs, or split it.", FAILED)
    except KeyboardInterrupt:
        return _fail("Interrupted. No output file was changed.", INTERRUPTED)
    except BrokenPipeError:  # as after `| head`; Python would complain again when it flushes stdout at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except Exception as error:
        return _fail(f"Something unexpected went wrong ({type(error).__name__}: {error}). Please report it.", FAILED)


def _fail(text: str, status: int) -> int:
    say(f"sdls: {text}")
    return status


def _launch_app(flags: list[str]) -> int:
    from streamlit.web.cli import main as streamlit

    # The private defaults are in .streamlit/config.toml beside the script, where flags can override them.
    package = Path(__file__).resolve().parents[1]
    installed, in_checkout = package / "_app" / "app.py", package.parent / "app.py"
    return streamlit(["run", str(installed if installed.exists() else in_checkout), *flags], prog_name="sdls app")
