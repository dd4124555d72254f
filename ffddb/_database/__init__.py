"""The public object, and everything between it and the engines and the store.

`database`, `opening`, `session`, `options`, `labels` and `results` import neither NumPy nor an
engine until they need one, so that reading stored scores is quick to start.
"""
