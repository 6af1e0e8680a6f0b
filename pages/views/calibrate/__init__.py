"""The sections of the Calibrate page. `work/` holds what they show, and `browser/` the sheet's own code."""

from .connection import connected_work
from .details import show_details
from .downloads import offer_downloads
from .rules import show_rules
from .sheet import show_sheet
from .solver import show_solver
from .source import matrix_source
from .state import current_state
from .verdict import show_verdict

__all__ = [
    "connected_work",
    "current_state",
    "matrix_source",
    "offer_downloads",
    "show_details",
    "show_rules",
    "show_sheet",
    "show_solver",
    "show_verdict",
]
