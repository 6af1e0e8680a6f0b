"""Rules in the analyst's words, such as "equities at 0.9", and the cells that they come to."""

from .names import Membership, Names, as_groups, memberships
from .report import AT_BOUND, RULE_COLUMNS, rule_report
from .rule import EVERYTHING, VERBS, Rule, as_rules, check_rule, name_text
from .stress import OPTIONS, EmptyCell, Stress

__all__ = [
    "EVERYTHING",
    "VERBS",
    "OPTIONS",
    "EmptyCell",
    "Membership",
    "Names",
    "Rule",
    "Stress",
    "AT_BOUND",
    "RULE_COLUMNS",
    "as_groups",
    "as_rules",
    "check_rule",
    "rule_report",
    "memberships",
    "name_text",
]
