"""How much a figure could be: the least and the most of the risk, or of one cell, over the valid matrices."""

from .closed_form import cell_range, impossible_triples
from .figures import range_of_cell, range_of_risk
from .range import Range, check_within

__all__ = ["Range", "cell_range", "check_within", "impossible_triples", "range_of_cell", "range_of_risk"]
