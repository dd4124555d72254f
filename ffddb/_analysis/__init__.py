"""Computations on a graph that neither need a database nor change one."""
