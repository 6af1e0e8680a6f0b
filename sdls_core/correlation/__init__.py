"""What users call and get: `calibrate`, `diagnose`, their options and their results. `repairs/` does the computing."""

from .calibrate import DEFAULT_PARS, calibrate
from .diagnose import Diagnosis, diagnose
from .labels import is_positional, label_key, positions, require_unique
from .likeness import Suspicion, suspicion, uninformative
from .matrix import (
    DIAGONAL_SLIP,
    average,
    describe_asymmetry,
    describe_diagonal,
    on_correlation_scale,
    real_values,
    square,
    symmetric,
)
from .options import DIMENSIONS, aligned, check_limits, check_settings
from .ranges import cell_range
from .result import Calibration, changes, conditioning, marked_cells, result_eigenvalues
from .rounding import MOST_DECIMALS
from .rules import Rule, arguments_from, rules_from
from .units import Units

__all__ = [
    "DEFAULT_PARS",
    "DIAGONAL_SLIP",
    "DIMENSIONS",
    "MOST_DECIMALS",
    "Calibration",
    "Diagnosis",
    "Rule",
    "Suspicion",
    "Units",
    "aligned",
    "arguments_from",
    "average",
    "calibrate",
    "cell_range",
    "changes",
    "check_limits",
    "check_settings",
    "conditioning",
    "describe_asymmetry",
    "describe_diagonal",
    "diagnose",
    "is_positional",
    "label_key",
    "marked_cells",
    "on_correlation_scale",
    "positions",
    "real_values",
    "require_unique",
    "result_eigenvalues",
    "rules_from",
    "square",
    "suspicion",
    "symmetric",
    "uninformative",
]
