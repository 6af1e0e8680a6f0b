"""The file formats."""

from typing import IO

from .format import Format
from .matlab import MATLAB
from .numpy_files import NPY, NPZ
from .text import TEXT
from .workbook import OLD_WORKBOOK, WORKBOOK

# A file is read by the first format that recognises its content, since names lie. Text takes whatever is left.
FORMATS = (
    NPY,
    NPZ,
    MATLAB,
    WORKBOOK,
    OLD_WORKBOOK,
    TEXT,
)
WRITERS = {suffix: each.write for each in reversed(FORMATS) for suffix in each.suffixes if each.write}


def format_of(file: IO[bytes]) -> Format:
    return next(each for each in FORMATS if each.recognises(file))
