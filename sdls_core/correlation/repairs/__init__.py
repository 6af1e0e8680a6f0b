"""How a repair is computed: the task, the dispatch, the proof, and a folder for each method.

Start at the table in `routes.py`.
"""

from .dual.stacked import LARGEST_ORDER as LARGEST_STACKED
from .dual.stacked import is_small_and_plain, with_paths
from .feasibility import look_for_conflict
from .linalg.spectrum import exceeds, rounding_level
from .linear import Extreme, lowest
from .proof import Conflict, Evidence, Multiplier, cost, margin_bound_from
from .route import Case, Repair, Solver, Stopped
from .routes import nearest_route, repair
from .task import TOUCHING, Goal, NewtonPath, RepairKind, Start, Task

__all__ = [
    "LARGEST_STACKED",
    "TOUCHING",
    "Case",
    "Conflict",
    "Evidence",
    "Extreme",
    "Goal",
    "Multiplier",
    "NewtonPath",
    "Repair",
    "RepairKind",
    "Solver",
    "Start",
    "Stopped",
    "Task",
    "cost",
    "exceeds",
    "lowest",
    "margin_bound_from",
    "nearest_route",
    "look_for_conflict",
    "is_small_and_plain",
    "with_paths",
    "repair",
    "rounding_level",
]
