"""The nearest matrix of a given rank, or with a given number of factors. Start at `fitted.py`."""
