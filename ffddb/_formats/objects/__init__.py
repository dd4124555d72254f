"""Graphs given as Python objects. Data frames are in `tables`, and matrices in `edges`."""

import sys


def is_instance(value: object, module: str, name: str) -> bool:
    """Check a type without importing its library, which must be loaded if the value is one."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
