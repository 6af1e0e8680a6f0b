"""What the pages share: their frame, safe text, background jobs, charts and the solver's settings."""

from .chart import show, show_steady
from .frame import KEPT, MOST_VARIABLES, download, page, panels, remember
from .handover import HandedProblem, hand_to_tune, handed_problems
from .jobs import Job
from .live import replay, run_live
from .settings import pars_controls, set_pars
from .solves import is_large, show_status
from .text import READING_CONTROLS, bullets, errors_in_words, plain, show_error, worded

__all__ = [
    "KEPT",
    "MOST_VARIABLES",
    "READING_CONTROLS",
    "HandedProblem",
    "Job",
    "bullets",
    "download",
    "errors_in_words",
    "hand_to_tune",
    "handed_problems",
    "is_large",
    "page",
    "panels",
    "pars_controls",
    "plain",
    "remember",
    "replay",
    "run_live",
    "set_pars",
    "show",
    "show_error",
    "show_status",
    "show_steady",
    "worded",
]
