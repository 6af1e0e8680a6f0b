"""Cut a sheet into regions that each hold one table: side by side, one below another, or one for each date.

A cut is made only where a new table plainly starts. An empty line or column within a table does not cut it.
"""

from ...grids.console import reassemble
from ...grids.rows import Row
from ..pairs import pair_columns
from .bare import bare_regions
from .periods import observation_tables
from .region import Region
from .repeated import cut_at_repeated_header, pairs_by_key, repeated
from .side_by_side import side_by_side
from .stacked import stacked

__all__ = ["Region", "observation_tables", "regions", "side_by_side"]


def regions(rows: list[Row], is_printed: bool, has_variances: bool) -> list[Region]:
    if bare := bare_regions(rows, has_variances):
        return bare
    panels = [rows] if is_printed else side_by_side(rows)
    found = []
    for panel in panels:
        columns = pair_columns(panel)
        if columns and columns.names_recur:
            found += [region for piece in cut_at_repeated_header(panel) for region in pairs_by_key(piece, columns)]
            continue
        pieces = stacked(reassemble(panel) if is_printed else panel)
        for piece in pieces:
            if is_printed and len(pieces) == 1:
                parts = [panel]  # it may yet be a short list of pairs, whose names must stay apart
            else:
                parts = [piece] if is_printed or len(pieces) == 1 else side_by_side(piece)
            found += [region for part in parts for region in repeated(part, is_printed)]
    return found
