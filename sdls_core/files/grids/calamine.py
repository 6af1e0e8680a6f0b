"""A sheet's values through calamine, which is fast but takes memory for every cell up to the last one used."""

from typing import IO, Any

from ..access import reading

MOST_CELLS = 10_000_000  # that calamine may be given to span, beyond those that the file really holds


def sheet_values(file: IO[bytes], name: str) -> dict[int, list[Any]]:
    from python_calamine import CalamineWorkbook

    file.seek(0)
    with reading("workbook"):
        try:
            cells = CalamineWorkbook.from_filelike(file).get_sheet_by_name(name).to_python(skip_empty_area=False)
        except (Exception, KeyboardInterrupt, SystemExit):
            raise
        except BaseException as panic:  # that is how a failure inside Rust arrives
            raise ValueError(str(panic)) from None
    return {line: row for line, row in enumerate(cells, 1) if row.count("") < len(row)}
