"""A grid of cells to labelled matrices, and back. Start at `read.py`."""
