"""Many matrices in one run.

`units` cuts the inputs into units of work, and `workers` runs them. For `sdls calibrate`, a worker does `repair_unit`,
and `calibrate` writes what comes back to the `targets` and records it in the `ledger`.
"""

from .calibrate import calibrate_units
from .targets import is_folder
from .units import Unit, case_name, file_units, units_of
from .workers import finished_units

__all__ = ["Unit", "calibrate_units", "case_name", "file_units", "finished_units", "is_folder", "units_of"]
