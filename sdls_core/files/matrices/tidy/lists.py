"""Tables of rules and groups, which may share a file with the matrix."""

from ....messages import option
from ...grids.rows import Row
from ...lists.table import heads, heads_rules
from ..state import NoNumbers, Reading


def without_lists(rows: list[Row], reading: Reading) -> list[Row]:
    """Rules look like a list of pairs, and the groups below a matrix like more of its rows."""
    with_numbers = [at for at, row in enumerate(rows) if row.numbers]
    if any(map(heads_rules, rows[: min(with_numbers, default=len(rows))])):
        raise NoNumbers("This is a table of rules, and no matrix.", cure=("Give it as ", option("rules"), "."))
    for at in range(max(with_numbers, default=-1) + 1, len(rows)):
        if heads(rows[at], "label", "group"):
            if not with_numbers:
                raise NoNumbers(
                    "This is a table of groups, and no matrix.", cure=("Give it as ", option("groups"), ".")
                )
            reading.leave_out(f"Left out the table of groups from line {rows[at].line} on.")
            return rows[:at]
    return rows
