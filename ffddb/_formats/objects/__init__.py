"""Graphs that are already in Python, and Parquet, whose columns are typed as theirs are."""
