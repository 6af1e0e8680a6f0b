"""Feel what `pars` does to a problem."""

from pages.views.common import errors_in_words, page, panels, pars_controls, show_status
from pages.views.tune import chosen_problem, run_both, show_advice, show_comparison, show_cost_of_reg, show_sweep
from sdls_core import Pars

with page("Tune", "Tune the solver"):
    left, right = panels([1, 2])
    with left:
        problem, key = chosen_problem()
        pars = pars_controls("tune", Pars())
    with right, errors_in_words():
        if runs := run_both(problem, key, pars):
            run, without_reg = runs
            show_status(problem, run.x, run.info)
            if without_reg:
                show_cost_of_reg(run, without_reg)
            show_advice(problem, run)
            show_comparison(problem, key, run)
    show_sweep(problem, key, pars)
