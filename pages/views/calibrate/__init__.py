"""The sections of the Calibrate page."""

from .details import show_details
from .editor import matrix_grid
from .options import calibration_options
from .request import settled_request
from .source import matrix_source
from .verdict import offer_setup, run_repair, show_diagnosis, show_verdict

__all__ = [
    "calibration_options",
    "matrix_grid",
    "matrix_source",
    "offer_setup",
    "run_repair",
    "settled_request",
    "show_details",
    "show_diagnosis",
    "show_verdict",
]
