"""The file formats."""

from typing import IO

from .format import Format
from .json_tables import JSON
from .matlab import MATLAB
from .numpy_files import NPY, NPZ
from .ods import ODS
from .parquet import PARQUET
from .text import TEXT
from .xls import XLS
from .xlsx import XLSX

# A file is read by the first format that recognises its content, since names lie. Text takes whatever is left.
FORMATS = (
    NPY,
    NPZ,
    MATLAB,
    PARQUET,
    XLS,
    ODS,
    XLSX,  # takes any other zip file, to say that it is no workbook
    JSON,
    TEXT,
)
WRITERS = {suffix: each.write for each in reversed(FORMATS) for suffix in each.suffixes if each.write}


def format_of(file: IO[bytes]) -> Format:
    return next(each for each in FORMATS if each.recognises(file))
