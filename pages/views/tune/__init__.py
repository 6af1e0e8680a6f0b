"""The sections of the Tune page."""

from .problem import chosen_problem
from .runs import run_both, show_advice, show_comparison, show_cost_of_reg
from .sweep import show_sweep

__all__ = ["chosen_problem", "run_both", "show_advice", "show_comparison", "show_cost_of_reg", "show_sweep"]
