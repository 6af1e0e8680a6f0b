"""Which route a task takes."""

from ...solver import Loop
from .completion.route import Completion
from .identity import Identity
from .low_rank.factors import FactorModel
from .low_rank.rank import LowRank
from .nearest import Nearest
from .route import Repair, Route, Solver
from .shrink import Shrink
from .task import NewtonPath, Task
from .untouched import AlreadyDefinite, AlreadySingular

# The first route that applies is taken. The last applies to every task.
ROUTES: tuple[type[Route], ...] = (
    Shrink,  # a blend with a target
    LowRank,  # loadings, searched for
    FactorModel,  # the same, and a variance of its own for each variable
    Identity,  # a smallest eigenvalue of 1 leaves no other choice
    AlreadyDefinite,  # the input is valid, or becomes so when cut to its bounds
    AlreadySingular,  # the input is valid, though singular
    Completion,  # some cells are unknown
    Nearest,  # the least change by any measure, under any rules: `nearest.py` chooses the method
)


def repair(task: Task, loop: Loop) -> Repair:
    if isinstance(task.start, NewtonPath) and task.start.starts_invalid and task.start.is_solved:  # from a stack
        return Nearest(task, loop, nearest_route).repair()
    route = next(route for route in ROUTES if route.applies(task))
    return route(task, loop, nearest_route).repair()


def nearest_route(task: Task, loop: Loop) -> Solver:
    """The first route that applies among those that can solve at any floor, as rounding and completion need."""
    route = next(route for route in ROUTES if issubclass(route, Solver) and route.applies(task))
    return route(task, loop, nearest_route)
