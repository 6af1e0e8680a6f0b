"""What the pages share: their frame, safe text, background jobs, charts and the solver's settings."""

from .chart import show, show_steady
from .components import component
from .frame import KEPT, MOST_VARIABLES, download, page, panels, remember, show_table
from .handover import HandedMatrix, HandedProblem, hand_to_classroom, hand_to_tune, handed_matrix, handed_problems
from .jobs import Job
from .live import REFRESH_SECONDS, job_state, replay, run_live
from .settings import chosen_pars, pars_controls, set_pars
from .solves import equations_of, is_large, part_picker, show_spectra, show_status
from .text import READING_CONTROLS, REPAIR_QUESTION, REPAIR_TITLES, bullets, errors_in_words, plain, show_error, worded

__all__ = [
    "KEPT",
    "MOST_VARIABLES",
    "READING_CONTROLS",
    "REFRESH_SECONDS",
    "REPAIR_QUESTION",
    "REPAIR_TITLES",
    "HandedMatrix",
    "HandedProblem",
    "Job",
    "bullets",
    "chosen_pars",
    "component",
    "download",
    "equations_of",
    "errors_in_words",
    "hand_to_classroom",
    "hand_to_tune",
    "handed_matrix",
    "handed_problems",
    "is_large",
    "job_state",
    "page",
    "panels",
    "pars_controls",
    "part_picker",
    "plain",
    "remember",
    "replay",
    "run_live",
    "set_pars",
    "show",
    "show_error",
    "show_spectra",
    "show_status",
    "show_steady",
    "show_table",
    "worded",
]
