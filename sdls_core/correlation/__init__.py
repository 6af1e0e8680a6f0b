"""What users call and get: `calibrate`, `diagnose`, their options and their results. `repairs/` does the computing."""

from .calibrate import DEFAULT_PARS, calibrate
from .compare import candidates, compare, comparison_table, comparisons, distance_by_rank
from .diagnose import Diagnosis, diagnose
from .goal import KIND_OPTIONS, check_kind
from .inversion import conditioning, inversion_caution
from .labels import is_positional, label_key, positions, require_unique
from .likeness import Suspicion, could_be_covariances, diagonal_doubt, suspicion, uninformative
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
from .meaning import Basis, Meaning, attach_meaning, in_fractions, meaning_of
from .options import DIMENSIONS, NOISE, PORTFOLIO, PRECISION, aligned, check_limits, check_settings, labelled
from .ordering import cluster_order
from .precision import chosen_precision, takes_own_counts
from .progress import Progress
from .questions import Questions, examined
from .ranges import cell_range, check_within
from .repairs import RepairKind
from .result import Calibration, MarkedCells, changes, marked_cells, result_eigenvalues
from .risk import Risk, by_label
from .rounding.grid import MOST_DECIMALS
from .rules import EVERYTHING, VERBS, Membership, Names, Rule, as_groups, as_rules, check_rule, memberships, name_text
from .scale import Scale, check_scale
from .setup import BASE, Setup, scenario_rules
from .units import Units

__all__ = [
    "BASE",
    "DEFAULT_PARS",
    "DIAGONAL_SLIP",
    "DIMENSIONS",
    "EVERYTHING",
    "KIND_OPTIONS",
    "MOST_DECIMALS",
    "NOISE",
    "PORTFOLIO",
    "PRECISION",
    "VERBS",
    "Basis",
    "Calibration",
    "Diagnosis",
    "MarkedCells",
    "Meaning",
    "Membership",
    "Names",
    "Outcome",
    "Progress",
    "Questions",
    "RepairKind",
    "Risk",
    "Rule",
    "Scale",
    "Setup",
    "Suspicion",
    "Units",
    "aligned",
    "as_groups",
    "as_rules",
    "as_summary",
    "attach_meaning",
    "average",
    "by_label",
    "calibrate",
    "calibrate_many",
    "candidates",
    "cell_range",
    "changes",
    "check_kind",
    "check_limits",
    "check_rule",
    "check_scale",
    "check_settings",
    "check_within",
    "chosen_precision",
    "cluster_order",
    "compare",
    "comparison_table",
    "comparisons",
    "conditioning",
    "could_be_covariances",
    "describe_asymmetry",
    "describe_diagonal",
    "diagnose",
    "diagonal_doubt",
    "distance_by_rank",
    "examined",
    "failure_status",
    "failure_text",
    "in_fractions",
    "inversion_caution",
    "is_positional",
    "label_key",
    "labelled",
    "marked_cells",
    "meaning_of",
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
    "takes_own_counts",
    "uninformative",
]
