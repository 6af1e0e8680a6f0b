"""A primal-dual interior-point method whose unknowns are the free cells. Start at `method.py`."""
