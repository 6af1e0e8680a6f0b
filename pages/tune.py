"""Feel what `pars` does to a problem."""

from functools import partial

from pages.parts.frame import errors_in_words, page, panels
from pages.parts.jobs import run_live
from pages.parts.settings import pars_controls
from pages.parts.solution_output import is_large, show_status
from pages.parts.tuning import chosen_problem, show_advice, show_comparison, show_sweep, solve_both
from sdls_core import Pars

with page("Tune", "Tune the solver"):
    left, right = panels([1, 2])
    with left:
        problem, key = chosen_problem()
        pars = pars_controls("tune", Pars())
    with right, errors_in_words():
        if job := run_live("tune", (key, pars), partial(solve_both, problem, pars), is_large(problem)):
            run = job.result[0]
            show_status(problem, run.x, run.info)
            show_advice(problem, *job.result)
            show_comparison(problem, key, run)
    show_sweep(problem, key, pars)
