"""Matrices in brackets, as Python, NumPy, Matlab and Julia print them or take them."""

import re

from ...errors import InputError
from .rows import Row

_NUMBER = r"(?:[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|nan|NaN|None|null)"
# An opening bracket before a row of at least two cells, perhaps after `C =` or `np.array(`. R's [1,] is not one.
_START = re.compile(
    rf"^[ \t]*(?:##|#>|>>>?|Out\[\d+\]:)?[ \t]*(?:(?P<name>[\w.]+)\s*(?:=|<-)\s*)?(?:[\w.]+\(\s*)?"
    rf"(?P<open>\[)(?:[\s\[]|\.\.\.)*{_NUMBER}(?:[\s,;]+|\][\s,]*\[\s*){_NUMBER}",
    re.MULTILINE,
)
_TOKEN = re.compile(r"\[|\]|;|\r\n?|\n|(?:\.\.\.|%|#)[^\r\n\[\]]*|[^\s,;\[\]]+")
_NEWLINE = re.compile(r"\r\n?|\n")
_REST_OF_LINE = re.compile(r"[^\r\n]*")


def has_literal(head: list[str]) -> bool:
    return any("[" in line for line in head) and bool(_START.search("".join(head)))


def literal_rows(lines: list[str]) -> list[Row]:
    """Each literal's rows, after its name if it has one. Other text stays as it is, one cell a line."""
    text, rows = "".join(lines), []
    at, line = 0, 1
    while found := _START.search(text, at):
        rows += _prose(text[at : found.start()], line)
        line += len(_NEWLINE.findall(text, at, found.start("open")))
        if found["name"]:
            rows.append(Row(line, [found["name"]]))
        at, line = _read_literal(text, found.start("open"), line, rows)
        at = next(_REST_OF_LINE.finditer(text, at)).end()  # such as ", dtype=float32)"
    return rows + _prose(text[at:], line)


def _prose(text: str, first_line: int) -> list[Row]:
    numbered = enumerate(_NEWLINE.split(text), first_line)
    return [Row(line, [words.strip()]) for line, words in numbered if words.strip(" \t);")]


def _read_literal(text: str, start: int, line: int, rows: list[Row]) -> tuple[int, int]:
    """Add its rows. Returns where it ends, and on which line."""
    depth, row_line, continued = 0, line, False
    cells: list[str] = []
    for token in _TOKEN.finditer(text, start):
        word = token[0]
        is_newline = word[0] in "\r\n"
        # Inner brackets hold one row, however it is wrapped. Without them, as in Matlab, a line does.
        if cells and (word in ("]", ";") or (is_newline and depth == 1 and not continued)):
            rows.append(Row(row_line, cells))
            cells = []
        if is_newline:
            line, continued = line + 1, False
        elif word in ("[", "]"):
            depth += 1 if word == "[" else -1
            if not depth:
                return token.end(), line
        elif word.startswith("..."):
            if depth > 1 or word.strip(". \t"):
                cure = "Save the whole array instead: numpy.save('matrix.npy', C)."
                raise InputError(f"Line {line} has ..., so part of the array was not printed.", cure=cure)
            continued = True
        elif word[0] not in ";%#":
            row_line = row_line if cells else line
            cells.append(word)
    raise InputError(f"The text ends on line {line} with a bracket still open.", cure="Copy the whole matrix again.")
