"""Mutated files give a result or an InputError, within a cap on memory. SDLS_FUZZ sets the rounds for each sample."""

import contextlib
import faulthandler
import gzip
import io
import os
import random
import re
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pytest
from oracles import CASES, PAPER, SETUP_V1
from samples import LABELLED, SDPA, UNLABELLED
from scipy import sparse
from scipy.io import savemat

from sdls_core import InputError, read_matrix, read_problem
from sdls_core.files import read_array, read_rule, read_setup

ROUNDS = int(os.environ.get("SDLS_FUZZ", 25))

PIECES = [
    *(bytes([byte]) for byte in b',;\t \n\r"-.0%()[]#\0\xff'),
    b"1e999",
    b"999999999",
    b"NA",
    b"Gold",
    b"\xff\xff\xff\x7f",
]


def saved(write, *arguments, **options):
    write(file := io.BytesIO(), *arguments, **options)
    return file.getvalue()


MATRIX_READERS = [
    read_matrix,
    lambda file: read_matrix(file, layout="observations"),
    lambda file: read_matrix(file, layout="pairs"),
    lambda file: read_rule(file, pd.Index(["Gold", "Oil", "Bonds"]), 100),
    lambda file: read_array(file, 100),
]

PROBLEM = {"A": sparse.csc_array(np.eye(9)[::4]), "b": np.ones(3), "c": PAPER, "K": {"s": 3, "q": []}}

SAMPLES = {
    **{
        path.name: (path.read_bytes(), MATRIX_READERS)
        for path in sorted([*CASES.glob("files/*"), *CASES.glob("tables/*")])
        if path.suffix != ".json"
    },
    **{name: (text.encode(), MATRIX_READERS) for name, text in [*LABELLED.items(), *UNLABELLED.items()]},
    "npy": (saved(np.save, PAPER), MATRIX_READERS),
    "npz": (saved(np.savez, C=PAPER), MATRIX_READERS),
    "mat": (saved(savemat, PROBLEM), [read_matrix, read_problem]),
    "compressed mat": (saved(savemat, PROBLEM, do_compression=True), [read_matrix, read_problem]),
    "sdpa": (SDPA.encode(), [read_problem]),
    "gzip": (gzip.compress(SDPA.encode(), mtime=0), [read_problem]),
    "set-up": ((SETUP_V1).read_bytes(), [read_setup]),
}


def mutate(content, rng):
    if content.startswith(b"PK") and rng.random() < 0.8:  # inside the archive, or its checksum catches everything
        with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file := io.BytesIO(), "w") as new:
            victim = rng.choice([name for name in old.namelist() if re.search("sheet|npy|content", name)])
            for name in old.namelist():
                new.writestr(name, mutate(old.read(name), rng) if name == victim else old.read(name))
        return file.getvalue()
    data = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 5])):
        at, span, piece = rng.randrange(len(data) + 1), rng.randrange(12), rng.choice([*PIECES, rng.randbytes(1)])
        end, new = rng.choice(
            [(at + len(piece), piece)] * 3
            + [(at, piece), (at + span, b""), (at, data[at : at + 3 * span]), (None, b"")]
        )
        data[at:end] = new
    return bytes(data)


@pytest.mark.parametrize("name", SAMPLES)
def test_a_mutated_file_gives_a_result_or_an_input_error(name):
    (content, readers), rng = SAMPLES[name], random.Random(name)
    tracemalloc.start()
    try:
        for _ in range(ROUNDS * (1 if len(readers) > 2 else 10)):
            faulthandler.dump_traceback_later(60, exit=True, file=2)  # a hang, not a measure of speed
            with contextlib.suppress(InputError):
                rng.choice([readers[0], *readers])(io.BytesIO(mutate(content, rng)))
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        faulthandler.cancel_dump_traceback_later()
        tracemalloc.stop()
