"""What users call and get: `calibrate`, `diagnose`, their options and their results. `repairs/` does the computing."""

from .calibrate import DEFAULT_PARS, calibrate
from .compare import candidates, compare, comparison_table, comparisons, distance_by_rank
from .diagnose import Diagnosis, diagnose
from .goal import KIND_OPTIONS, check_kind
from .labels import is_positional, label_key, positions, require_unique
from .likeness import Suspicion, suspicion, uninformative
from .many import Outcome, as_summary, calibrate_many, failure_status, failure_text, summary_row, summary_table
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
from .options import DIMENSIONS, PORTFOLIO, aligned, check_limits, check_settings, labelled
from .ordering import cluster_order
from .ranges import cell_range
from .repairs import RepairKind
from .result import Calibration, MarkedCells, changes, conditioning, marked_cells, result_eigenvalues
from .risk import Risk
from .rounding import MOST_DECIMALS
from .rules import EVERYTHING, VERBS, Membership, Names, Rule, as_groups, as_rules, check_rule, memberships, name_text
from .setup import BASE, Setup, scenario_rules
from .units import Units

__all__ = [
    "BASE",
    "DEFAULT_PARS",
    "DIAGONAL_SLIP",
    "DIMENSIONS",
    "EVERYTHING",
    "MOST_DECIMALS",
    "PORTFOLIO",
    "VERBS",
    "Calibration",
    "Diagnosis",
    "MarkedCells",
    "Membership",
    "Names",
    "Outcome",
    "Risk",
    "Rule",
    "Setup",
    "Suspicion",
    "Units",
    "aligned",
    "as_groups",
    "as_rules",
    "as_summary",
    "average",
    "calibrate",
    "calibrate_many",
    "cell_range",
    "candidates",
    "compare",
    "comparison_table",
    "comparisons",
    "distance_by_rank",
    "KIND_OPTIONS",
    "check_kind",
    "RepairKind",
    "changes",
    "check_limits",
    "check_rule",
    "check_settings",
    "cluster_order",
    "conditioning",
    "describe_asymmetry",
    "describe_diagonal",
    "diagnose",
    "failure_status",
    "failure_text",
    "is_positional",
    "label_key",
    "labelled",
    "marked_cells",
    "memberships",
    "name_text",
    "on_correlation_scale",
    "positions",
    "real_values",
    "require_unique",
    "result_eigenvalues",
    "scenario_rules",
    "square",
    "summary_row",
    "summary_table",
    "suspicion",
    "symmetric",
    "uninformative",
]
