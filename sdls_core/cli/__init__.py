"""The `sdls` command. Data goes to stdout and all else to stderr.

Exit status 0: done, or valid. 1: invalid, infeasible or not solved. 2: bad input.
"""

from .main import main

__all__ = ["main"]
