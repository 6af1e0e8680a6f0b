"""A damaged file gives the right matrix, a note about that very damage, or an error: never a wrong one in silence."""

import os
import random
import re

import numpy as np
import pytest
from layouts import LAYOUTS, NAMES, WITH_VARIANCES, as_text, as_workbook, matrix
from samples import read

from sdls_core import InputError

ROUNDS = int(os.environ.get("SDLS_FUZZ", 25))


def some_cell(rows, rng):
    return rng.choice([(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell])


def drop_a_cell(rows, rng):
    i, j = some_cell(rows, rng)
    del rows[i][j]
    return i


def shift_a_row(rows, rng):
    i, j = some_cell(rows, rng)
    rows[i].insert(j, "")
    return i


def double_a_cell(rows, rng):
    i, j = some_cell(rows, rng)
    rows[i].insert(j, rows[i][j])
    return i


def add_a_row(rows, rng):
    like = rng.choice(rows[-2:])
    figures = [f"{rng.uniform(-1, 1):.3f}" if re.fullmatch(r"-?[\d.]+", cell) else cell and "Extra" for cell in like]
    rows.insert(i := rng.randrange(len(rows) + 1), rng.choice([figures, list(like)]))
    return i


def add_a_column(rows, rng):
    j = rng.randrange(max(map(len, rows)) + 1)
    for row in rows:
        is_header = sum(name in row for name in NAMES) > 2 or row[0] in ("Variable", "first") or "Group A" in row[2:]
        if len(row) >= j:
            row.insert(j, "Extra" if is_header else f"{rng.uniform(-1, 1):.3f}")
    return None


def change_a_label(rows, rng):
    places = [(i, j) for i, row in enumerate(rows) for j, cell in enumerate(row) if cell.split(" ")[-1] in NAMES]
    if not places:
        return None
    i, j = rng.choice(places)
    rows[i][j] = rng.choice(["Extra", "", *NAMES[:3]])
    return i


def is_about(note, line, rows):
    """Whether the note names the damaged line, a variable on it, what was added, or the cell that it spoilt."""
    if "Extra" in note:
        return True
    if line is None:
        return bool(re.search(r"column \S", note)) and "Ignored" in note
    names = [cell.split(" ")[-1] for cell in rows[line] if re.search("[A-Z]", cell)]
    position = line - (NAMES[1] in rows[0] or NAMES[0] in rows[0])  # of a row that has no label
    names = names or [
        f"row {position}",
        f"column {position}",
        f"for {position}",
        f"–{position}",
        *NAMES[position : position + 1],
    ]
    is_routine = note.startswith(("Matched the numbered", "Read the numbers", "Read sheet"))
    return not is_routine and (
        any(name in note for name in names) or bool(re.search(rf"(ine |: |, |and ){line + 1}\b", note))
    )


@pytest.mark.parametrize("damage", [drop_a_cell, shift_a_row, double_a_cell, add_a_row, add_a_column, change_a_label])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_damage_never_gives_another_matrix_in_silence(layout, damage):
    rng = random.Random(f"{layout} {damage.__name__}")
    for seed in range(ROUNDS):
        M = matrix(rng.randint(3, 7), seed, covariance=layout in WITH_VARIANCES and seed % 3 == 0)
        good, rows = LAYOUTS[layout](M), LAYOUTS[layout](M)
        line = damage(rows, rng)
        save = as_workbook if seed % 8 == 7 else as_text
        usual_notes = read(save(good)).attrs["notes"]
        try:
            frame = read(save(rows))
        except InputError:
            continue
        if set(frame) == set(NAMES[: len(M)]):
            frame = frame.loc[NAMES[: len(M)], NAMES[: len(M)]]
        if frame.shape == M.shape and np.array_equal(frame, M):
            continue
        notes = [note for note in frame.attrs["notes"] if note not in usual_notes]
        versions = [rows] if line is None or len(rows) > len(good) else [rows, good]
        assert any(is_about(note, line, version) for note in notes for version in versions), f"{as_text(rows)} {notes}"
