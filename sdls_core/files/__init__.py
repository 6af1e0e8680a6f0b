"""Readers and writers. `read.py` and `write.py` are for matrices, `problems.py` for conic problems."""
