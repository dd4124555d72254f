"""Delimited text and worksheets, which hold an edge in each row or a matrix."""
