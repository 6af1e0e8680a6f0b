"""Each kind of repair, in words."""

from ..words import count
from .repairs import Goal, RepairKind


def what_it_is(goal: Goal, shrinkage: float | None) -> str:
    """Completes "This is ..."."""
    match goal.kind:
        case RepairKind.SQUARES:
            return "the nearest valid matrix"
        case RepairKind.TOTAL:
            return "the valid matrix with the least total change"
        case RepairKind.WORST:
            return "the valid matrix with the least largest change"
        case RepairKind.SHRINK:
            return f"the matrix shrunk {100 * (shrinkage or 0):.4g}% of the way to its target"
        case RepairKind.RANK:
            return f"the nearest valid matrix found of rank {goal.k}"
        case RepairKind.FACTORS:
            return f"the nearest valid matrix found with {count(goal.k, 'factor')}"


def how_it_was_chosen(goal: Goal) -> str:
    squares = "the sum of the squared changes, weighted if weights were given"
    match goal.kind:
        case RepairKind.SQUARES:
            return f"Among the valid matrices that obey the rules, this one minimises {squares}."
        case RepairKind.TOTAL:
            return (
                "Among the valid matrices that obey the rules, this one minimises the sum of the sizes of the changes, "
                "weighted if weights were given. That tends to leave most cells exactly as they were."
            )
        case RepairKind.WORST:
            return (
                "No valid matrix that obeys the rules has a largest change smaller by more than 0.00005, as a "
                f"correlation. Within that change, this one minimises {squares}."
            )
        case RepairKind.SHRINK:
            return (
                "Every cell that is not locked moves the same share of the way to a target matrix. The share is the "
                "least that makes the matrix valid (Higham, Strabić and Šego 2016)."
            )
        case RepairKind.RANK:
            return (
                f"The matrix is LLᵀ, for loadings L with {count(goal.k, 'column')}. They were searched for to minimise "
                f"{squares}. A note says whether the result is proved best."
            )
        case RepairKind.FACTORS:
            return (
                f"The matrix is LLᵀ, for loadings L on {count(goal.k, 'factor')}, plus each variable's own variance on "
                f"the diagonal. The loadings were searched for to minimise {squares}. A note says whether the result "
                "is proved best."
            )
