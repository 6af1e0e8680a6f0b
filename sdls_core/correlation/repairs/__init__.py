"""How a repair is computed: one file a route. Start at the table in `routes.py`."""

from .linalg.spectrum import exceeds, rounding_level
from .proof import Evidence
from .route import TOUCHING, Case, Repair, Solver, Stopped
from .routes import nearest_route, repair
from .task import Conflict, Goal, RepairKind, Start, Task

__all__ = [
    "TOUCHING",
    "Case",
    "Conflict",
    "Evidence",
    "Goal",
    "Repair",
    "RepairKind",
    "Solver",
    "Start",
    "Stopped",
    "Task",
    "exceeds",
    "nearest_route",
    "repair",
    "rounding_level",
]
