"""Judge a solve and choose its `pars`: a tight reference, a sweep, a recommendation and a review."""

from .recommend import Recommendation, Trial, Verdict, recommend
from .reference import Reference, find_reference
from .review import advise, certificate_figures, optimality
from .sweep import sweep, sweep_against

__all__ = [
    "Recommendation",
    "Reference",
    "Trial",
    "Verdict",
    "advise",
    "certificate_figures",
    "find_reference",
    "optimality",
    "recommend",
    "sweep",
    "sweep_against",
]
