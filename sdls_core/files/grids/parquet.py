"""Parquet tables, laid out as they would be printed: the index on the left and the column names on top."""

from functools import partial
from typing import IO, Any

import pandas as pd

from ...errors import InputError
from ..access import peek, reading
from .format import Document, Format, Grid, ReadOptions
from .sheets import Sheet, as_grid

MARK = b"PAR1"
CELLS_A_PAIR = 4  # a list of pairs has more cells than the matrix that it gives


def _levels(label: Any) -> list[Any]:
    return list(label) if isinstance(label, tuple) else [label]


def _read(file: IO[bytes], options: ReadOptions) -> Grid:
    import pyarrow.parquet as pq

    with reading("Parquet file"):
        parquet = pq.ParquetFile(file)
        cells = parquet.metadata.num_rows * parquet.metadata.num_columns
        if cells > CELLS_A_PAIR * options.max_order**2:
            raise InputError(f"The table has {cells:,} cells, which is past the limit.", cure="Split it.")
        frame = parquet.read(use_threads=False).to_pandas(use_threads=False)
    has_index = not isinstance(frame.index, pd.RangeIndex)
    index_names = list(frame.index.names) if has_index else []
    header = [[None] * len(index_names) + list(level) for level in zip(*map(_levels, frame.columns))]
    if header:
        header[-1][: len(index_names)] = index_names
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    if has_index:
        body = [_levels(label) + row for label, row in zip(frame.index, body)]
    return as_grid(Sheet(dict(enumerate(header + body, 1))), options)


PARQUET = Format(
    recognises=lambda file: peek(file, len(MARK) + 1) == MARK + b"\x15",  # then a page header, which no text has
    open=lambda file, options: Document({"": partial(_read, file, options)}),
)
