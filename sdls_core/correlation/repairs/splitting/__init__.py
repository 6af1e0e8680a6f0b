"""Douglas-Rachford splitting, for large matrices with bounds, cell weights or another measure."""
