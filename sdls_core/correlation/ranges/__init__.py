"""How much a figure could be."""

from .closed_form import cell_range, impossible_triples

__all__ = ["cell_range", "impossible_triples"]
