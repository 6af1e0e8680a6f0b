"""Find the table among the rows of a file: its header, its labels, and what is only a title or a note."""

from ....words import listing, quote
from ...grids.rows import Row
from ..state import Reading
from .by_content import SAMPLE_CORNER, heads_observations, is_prose, table_by_content
from .by_labels import table_by_labels
from .table import Table

__all__ = ["SAMPLE_CORNER", "Table", "find_table", "heads_observations", "is_prose", "table_by_labels"]

MOST_WORDS_NAMED = 3


def find_table(rows: list[Row], reading: Reading) -> Table:
    table = table_by_labels(rows) or table_by_content(rows, reading.options.layout == "observations")
    if table.header and table.header.numbers >= len(table.columns):
        reading.assume(f"Read the numbers on line {table.header.line} as labels.")
    used = {table.header, *table.rows}
    reading.skip([row for row in rows if row not in used], (table.header or table.rows[0]).line)
    left_of_labels = dict.fromkeys(
        row[column] for row in table.rows for column in range(row.start, table.label_column or 0)
    )
    if words := [quote(word) for word in left_of_labels if word]:
        reading.leave_out(f"Ignored what stands to the left of the labels: {listing(words, MOST_WORDS_NAMED)}.")
    return table
