"""Which route a task takes."""

from ...solver import Loop
from .cellwise import Cellwise
from .completion.route import Completion
from .identity import Identity
from .locks import WithLocks
from .low_rank.factors import FactorModel
from .low_rank.rank import LowRank
from .route import Repair, Route, Solver
from .shrink import Shrink
from .smooth import Plain
from .task import Task
from .total import LeastTotal
from .untouched import AlreadyDefinite, AlreadySingular
from .worst import LeastWorst

# The first route that applies is taken. The last applies to every task.
ROUTES: tuple[type[Route], ...] = (
    Shrink,  # a blend with a target
    LowRank,  # loadings, searched for
    FactorModel,  # the same, and a variance of its own for each variable
    Identity,  # a smallest eigenvalue of 1 leaves no other choice
    AlreadyDefinite,  # the input is valid, or becomes so when cut to its bounds
    AlreadySingular,  # the input is valid, though singular
    Completion,  # some cells are unknown
    LeastTotal,  # the least total change: splitting, with a soft threshold
    LeastWorst,  # the least largest change: splitting with a common cut, then least squares within it
    Plain,  # no rules, or one weight a variable: the smooth dual
    WithLocks,  # locks as well: the smooth dual with a row for each, or as below if they are many or tight
    Cellwise,  # bounds, or one weight a cell: splitting, then an augmented Lagrangian
)


def repair(task: Task, loop: Loop) -> Repair:
    route = next(route for route in ROUTES if route.applies(task))
    return route(task, loop, nearest_route).repair()


def nearest_route(task: Task, loop: Loop) -> Solver:
    """The first route that applies among those that can solve at any floor, as rounding and completion need."""
    route = next(route for route in ROUTES if issubclass(route, Solver) and route.applies(task))
    return route(task, loop, nearest_route)
