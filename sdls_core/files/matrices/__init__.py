"""From a grid of cells to labelled matrices, and back.

`read.py` is the way in. `pipeline.py` takes each sheet through these stages, in order:

1. `regions/`   Cut the sheet into parts that each hold one table.
2. `tidy/`      Rewrite what other programs export, or wrap over lines, as a plain table.
3. `headers/`   Tell the header and the row labels from the numbers, and from titles and notes.
4. `square/`, `pairs.py` or `observations/`   Make a square of numbers from that layout.
5. `finish/`    Check it for damage, fill in its other triangle, and record what it means.

`catalogue.py` then lists and names the tables that were found. If there is none, `cures.py` tries other options, and
offers those that work.

The stages share `state.py` (options, notes and errors), `evidence.py` (what numbers show) and `vocabulary.py` (what
words say). `other_tables.py` takes masks and weights through the same stages. `write.py` and `write_into.py` go back.
"""
