"""When the rules cannot all hold: which of them, on which variables, and the ways out."""

from .explain import explain_conflict

__all__ = ["explain_conflict"]
