"""How a repair is computed: one file a route. Start at the table in `routes.py`."""

from .nearest import TOUCHING, Nearest
from .numerics.spectrum import exceeds, rounding_level
from .numerics.task import Conflict, Start, Task
from .route import Case, Repair, Stopped
from .routes import nearest_route, repair

__all__ = [
    "TOUCHING",
    "Case",
    "Conflict",
    "Nearest",
    "Repair",
    "Start",
    "Stopped",
    "Task",
    "exceeds",
    "nearest_route",
    "repair",
    "rounding_level",
]
