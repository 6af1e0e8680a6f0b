"""Bring a typed text up to date with rows that were changed elsewhere, touching as little of it as possible."""

from difflib import SequenceMatcher
from itertools import zip_longest

from ...cones import Cone
from .read import read_equations
from .rows import Rows
from .tokens import lines
from .write import write_equations


def rewrite_equations(text: str, rows: Rows, K: Cone) -> str:
    """A text for these rows. Comments stay, and so does the wording of each row that has not changed."""
    before, after = write_equations(read_equations(text, K), K), write_equations(rows, K)
    typed = lines(text)
    equations = [line for line in typed if line.equation]
    result = {line.number: [line.text] for line in typed}  # what stands in each line's place
    for change, start, stop, new_start, new_stop in SequenceMatcher(None, before, after, autojunk=False).get_opcodes():
        if change == "equal":
            continue
        following = equations[stop].number if stop < len(equations) else None
        added = []
        for line, new in zip_longest(equations[start:stop], after[new_start:new_stop]):
            if line is None:
                added.append(new)
                continue
            comment = line.text[len(line.equation) :]
            replacement = new + comment if new else comment.strip()
            result[line.number] = [replacement] if replacement else []
        if following is not None:
            result[following][:0] = added
        elif typed[-1].text:
            result[len(typed)] += added
        else:  # the text ends with a line break, and still will
            result[len(typed)][:0] = added
    return "\n".join(line for place in result.values() for line in place)
