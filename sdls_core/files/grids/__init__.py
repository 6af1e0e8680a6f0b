"""Bytes to a grid of cells, and a matrix back to bytes: one file a format. Start at the table in `formats.py`."""
