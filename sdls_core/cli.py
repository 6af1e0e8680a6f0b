"""The `sdls` command. Data goes to stdout and all else to stderr.

Exit status 0: done, or valid. 1: invalid, infeasible or not solved. 2: bad input.
"""

import argparse
import os
import sys

from . import __version__
from .errors import ConvergenceError, InfeasibleError, InputError


def _add_reading(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="text, .xlsx, .npy, .npz, .mat or a saved set-up; - for stdin")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--covariance", action="store_true", help="the diagonal holds variances: keep them")
    kind.add_argument("--correlation", action="store_true", help="the diagonal should be 1, whatever it holds")
    group = parser.add_argument_group("reading (each overrides an assumption)")
    group.add_argument("--sheet", help="a worksheet, or an array in a .mat or .npz file")
    group.add_argument("--layout", choices=["matrix", "pairs", "observations"])
    group.add_argument("--triangle", choices=["average", "lower", "upper"], help="if the two triangles disagree")
    group.add_argument("--diagonal", choices=["yes", "no"], help="whether an unlabelled triangle includes it")
    group.add_argument("--delimiter", help="one character, or tab or space")
    group.add_argument("--decimal-mark", choices=[".", ","], metavar="MARK", help="a point or a comma")
    group.add_argument("--encoding", help="such as cp1251")


def _add_pars(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solver")
    group.add_argument("--eps", type=float, help="tolerance (default 1e-6)")
    group.add_argument("--reg", type=float, help="regularisation (default 0)")
    group.add_argument("--maxit", type=int, help="most iterations (default 1000)")
    group.add_argument("--method", choices=["newton", "bfgs", "lbfgs", "gradient"], help="default newton")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sdls", description="Conic least squares and nearest correlation matrices.")
    parser.add_argument("--version", action="version", version=f"sdls {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("app", help="open the app in a browser; Streamlit's own flags pass through")

    calibrate = commands.add_parser("calibrate", help="repair a correlation matrix", allow_abbrev=False)
    _add_reading(calibrate)
    calibrate.add_argument(
        "-o", "--output", metavar="OUT", help=".csv, .tsv, .txt, .xlsx, .npy or .mat; default stdout"
    )
    calibrate.add_argument("--report", metavar="HTML", help="also write a report for a reviewer")
    calibrate.add_argument("--decimals", type=int, help="round the answer, and keep it valid as rounded")
    calibrate.add_argument("--min-eigenvalue", type=float, help="default about 1e-8; 0 for the pure projection")
    calibrate.add_argument("--weights", metavar="FILE", help="one weight a variable or a cell")
    calibrate.add_argument("--fixed", metavar="FILE", help="1 or TRUE for each cell that may not move")
    calibrate.add_argument("--lower", metavar="FILE", help="lower bounds, or one number for all cells")
    calibrate.add_argument("--upper", metavar="FILE", help="upper bounds, or one number for all cells")
    _add_pars(calibrate)

    check = commands.add_parser("check", help="say whether a matrix is valid, and why not", allow_abbrev=False)
    _add_reading(check)
    check.add_argument("--json", action="store_true")

    solve = commands.add_parser("solve", help="project onto a SeDuMi or SDPA problem", allow_abbrev=False)
    solve.add_argument("input", metavar="PROBLEM", help=".mat or .dat-s, gzipped or not")
    solve.add_argument("-o", "--output", metavar="OUT", help=".mat or .npz; by default x goes to stdout")
    _add_pars(solve)
    return parser


def _launch_app(flags: list[str]) -> int:
    from pathlib import Path

    from streamlit.web.cli import main as streamlit

    # The private defaults are in .streamlit/config.toml beside the script, where flags can override them.
    package = Path(__file__).resolve().parent
    script = package / "_app" / "app.py"
    return streamlit(
        ["run", str(script if script.exists() else package.parent / "app.py"), *flags], prog_name="sdls app"
    )


def main(argv: list[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else argv
    try:
        if argv[:1] == ["app"]:
            return _launch_app(argv[1:])
        arguments = _parser().parse_args(argv)
        from . import commands  # only now, so that --help is instant

        status = getattr(commands, arguments.command)(arguments)
        sys.stdout.flush()
        return status
    except (InfeasibleError, ConvergenceError) as error:
        return _fail(str(error), 1)
    except InputError as error:
        return _fail(str(error), 2)
    except MemoryError:
        return _fail("There is not enough memory for this problem. Close other programs, or split it.", 1)
    except KeyboardInterrupt:
        return _fail("Interrupted. No output file was changed.", 130)
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except Exception as error:
        return _fail(f"Something unexpected went wrong ({type(error).__name__}: {error}). Please report it.", 1)


def _fail(message: str, status: int) -> int:
    from .words import as_flags

    print(f"sdls: {as_flags(message)}", file=sys.stderr)
    return status
