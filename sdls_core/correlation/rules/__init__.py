"""Rules in the analyst's words, such as "equities at 0.9", and the cells that they come to."""

from .conflict import Trials, explain_rules
from .names import Membership, Names, as_groups, memberships
from .rule import EVERYTHING, VERBS, Rule, as_rules, check_rule, name_text
from .stress import Stress

__all__ = [
    "EVERYTHING",
    "VERBS",
    "Membership",
    "Names",
    "Rule",
    "Stress",
    "Trials",
    "as_groups",
    "as_rules",
    "check_rule",
    "explain_rules",
    "memberships",
    "name_text",
]
