"""Tables as other programs export them, rearranged into labels followed by numbers."""

import re
from collections import Counter

from ....words import listing, quote
from ...grids.rows import Row
from ..pairs import VALUE_TITLE
from ..state import FlawedMatrix, Reading
from ..vocabulary import bare_key, counts_up

SEARCH_ROWS, SEARCH_COLUMNS, SAMPLE_ROWS = 20, 5, 30
MATRIX_FILE_COLUMNS = (("_TYPE_", "_NAME_"), ("ROWTYPE_", "VARNAME_"))  # SAS, SPSS
_SQUARED = re.compile(r"(.*_)?r\^?2", re.IGNORECASE)
SPSS_COEFFICIENTS = ("pearson correlation", "correlation coefficient")


def without_statistics(rows: list[Row], reading: Reading) -> list[Row]:
    """SAS and SPSS mix rows of means, counts and significances in with the matrix."""
    for top in range(min(len(rows), SEARCH_ROWS)):
        if kept := _matrix_file(rows, top, reading) or _spss_output(rows, top, reading):
            return kept
    return rows


def _matrix_file(rows: list[Row], top: int, reading: Reading) -> list[Row] | None:
    titles = [cell.upper() for cell in rows[top].cells[:SEARCH_COLUMNS]]
    for type_title, name_title in MATRIX_FILE_COLUMNS:
        if type_title in titles and name_title in titles:
            type_at, name_at = titles.index(type_title), titles.index(name_title)
            wanted = "CORR" if any(row[type_at].upper() == "CORR" for row in rows) else "COV"
            reading.leave_out(f"Read the {wanted} rows of a SAS or SPSS matrix file.")
            kept = [rows[top], *(row for row in rows[top:] if row[type_at].upper() == wanted)]
            return [row.with_cells([row[name_at], *row.cells[max(type_at, name_at) + 1 :]]) for row in kept]
    return None


def _spss_output(rows: list[Row], top: int, reading: Reading) -> list[Row] | None:
    """Each variable has three rows: its coefficients, their significances and their counts."""
    cells = rows[top].cells[:SEARCH_COLUMNS]
    at = next((at for at, cell in enumerate(cells) if cell.lower() in SPSS_COEFFICIENTS), 0)
    if not (at and top and any(row[at].lower() == "n" or row[at].startswith("Sig") for row in rows[top : top + 3])):
        return None
    reading.leave_out("Read the coefficients of an SPSS output table.")
    kept = [rows[top - 1], *(row for row in rows[top:] if row[at].lower() in SPSS_COEFFICIENTS)]
    return [row.with_cells([row[at - 1], *row.cells[at + 1 :]]) for row in kept]


def pair_names_first(rows: list[Row], reading: Reading) -> list[Row]:
    """A list of pairs may describe each variable in several columns, as PLINK's does. The two of text are the names."""
    if len(rows) < 2 or rows[0].numbers or len(named := list(rows[1].words)) != 2 or named[1] == named[0] + 1:
        return rows
    header = rows[0]
    if header[named[0]][:-1] != header[named[1]][:-1] or any(list(row.words) != named for row in rows[1:SAMPLE_ROWS]):
        return rows
    values = header.cells[named[1] + 1 :]
    if not any(map(VALUE_TITLE.fullmatch, values)):
        if squared := next(filter(_SQUARED.fullmatch, values), None):
            text = f"The column {quote(squared)} holds squared correlations, which have lost their signs."
            raise FlawedMatrix(text, cure="Export the correlations themselves: in PLINK, with --r.")
        return rows
    reading.assume(f"Took the names from the columns {listing(quote(header[at]) for at in named)}.")
    return [row.with_cells([row[named[0]], *row.cells[named[1] :]]) for row in rows]


def labels_first(rows: list[Row], reading: Reading) -> list[Row]:
    """Move to the front a column that repeats the header's names: they are the rows' labels, in any order."""
    top = next((at for at, row in enumerate(rows[:SEARCH_ROWS]) if len(row.words) > 1 and not row.numbers), None)
    sample = [] if top is None else rows[top + 1 : top + SAMPLE_ROWS]
    if top is None or not sample or any(len(row.words) > 1 for row in sample[:2]):
        return rows
    names = set(map(bare_key, rows[top].words.values()))
    places = Counter(at for row in sample for at, word in row.words.items() if bare_key(word) in names)
    if len(places) != 1:
        return rows
    ((column, times),), left = places.items(), min(row.start for row in (rows[top], *sample))
    if column <= left + 1 and (column == left or counts_up([row[left] for row in sample])) or times <= len(sample) / 2:
        return rows
    reading.assume(f"Took the names from column {column + 1}.")
    return rows[:top] + [
        row.with_cells([row[column], *row.cells[left:column], *row.cells[column + 1 :]]) for row in rows[top:]
    ]


def names_first(rows: list[Row], reading: Reading) -> list[Row]:
    """Move the one or two columns of names to the front, if they stand among or after the numbers."""
    sample = [row for row in rows[:SAMPLE_ROWS] if row.numbers and len(row.words) <= 2]
    if len(sample) < 3:
        return rows
    named = [at for at in sample[-1].words if all(at in row.words for row in sample[1:])]
    left = min(row.start for row in sample)
    already_first = named == list(range(left, left + len(named)))
    firsts = [row[left] for row in sample[1:]]
    after_row_numbers = all(map(str.isdigit, firsts)) and (left + 1 in named or not set(firsts) <= {"0", "1"})
    names_repeat = len({tuple(row[at] for at in named) for row in sample}) < len(sample)
    if already_first or after_row_numbers or names_repeat:
        return rows
    reading.assume(f"Took the names from column {listing(str(at + 1) for at in named)}.")

    def rearranged(row: Row) -> Row:
        others = [cell for at, cell in enumerate(row.cells) if at >= left and at not in named]
        return row.with_cells([row[at] for at in named] + others)

    return list(map(rearranged, rows))
