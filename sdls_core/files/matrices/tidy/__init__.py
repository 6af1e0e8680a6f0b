"""Rows to rows: each function rewrites one way of exporting a table as labels followed by numbers."""
