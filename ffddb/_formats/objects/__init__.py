"""Graphs given as Python objects. Data frames are in `tables`, and matrices in `edges`."""
