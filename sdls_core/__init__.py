"""SDLS: the point nearest to c in a cone K cut by Ax = b, and nearest correlation matrices.

The names below and those of `sdls_core.plots` are the public interface. Each loads on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .cones.cone import Cone as Cone
    from .cones.product import project as project
    from .correlation.calibrate import calibrate as calibrate
    from .correlation.diagnose import diagnose as diagnose
    from .errors import ConvergenceError as ConvergenceError
    from .errors import ConvergenceWarning as ConvergenceWarning
    from .errors import InfeasibleError as InfeasibleError
    from .errors import InputError as InputError
    from .files.problems import read_problem as read_problem
    from .files.read import read_matrix as read_matrix
    from .files.write import write_matrix as write_matrix
    from .plots.notebook import LivePlot as LivePlot
    from .plots.notebook import explore as explore
    from .solver.info import Status as Status
    from .solver.pars import Pars as Pars
    from .solver.solve import sdls as sdls
    from .solver.sweep import sweep as sweep

__version__ = "0.1.0"
_HOMES = {
    "sdls": "solver.solve",
    "project": "cones.product",
    "sweep": "solver.sweep",
    "Cone": "cones.cone",
    "Pars": "solver.pars",
    "Status": "solver.info",
    "calibrate": "correlation.calibrate",
    "diagnose": "correlation.diagnose",
    "read_matrix": "files.read",
    "write_matrix": "files.write",
    "read_problem": "files.problems",
    "LivePlot": "plots.notebook",
    "explore": "plots.notebook",
    "InputError": "errors",
    "InfeasibleError": "errors",
    "ConvergenceError": "errors",
    "ConvergenceWarning": "errors",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module(".plots", __name__)
    if name not in _HOMES:
        raise AttributeError(f"module 'sdls_core' has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "plots", "__version__"]
